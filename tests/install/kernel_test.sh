#!/bin/bash
# Deployed programs on Debian's arm64 kernel, which AddressSanitizer needs.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_deployed_programs_with_and_without_sanitizers() {
  cmake --install "$ACS_PREFIX" --component runtime --prefix "$PWD/root/opt/libunwind-acs"
  build_sample root/dynamic
  build_sample root/static -static
  build_sample root/asan -fsanitize=address
  build_sample root/msan -fsanitize=memory
  # Without the sanitizer's help, a jump or a throw would leave the guards of dead frames behind.
  acs-clang++ -O1 -fsanitize=address "$ACS_SOURCE/tests/install/stale_guards.cpp" -o root/guards

  "$ACS_SOURCE/tests/support/on-kernel" root <<'EOF'
export ASAN_OPTIONS=symbolize=0:detect_stack_use_after_return=0
for program in /dynamic /static /asan /msan; do
  $program | grep "caught 42, jumped 7"
  $program expired 2>&1 | grep "^acs: "
done
/guards
/guards overflow 2>&1 | grep stack-buffer-overflow
EOF
}

run_tests "$@"
