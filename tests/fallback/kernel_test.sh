#!/bin/bash
# -facs-fallback on a real kernel whose CPU lacks pointer authentication.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_runs_unless_code_may_not_be_written() {
  mkdir -p root/lib/acs
  cp -L "$ACS_LIBRARIES"/*.so.1 root/lib/acs
  cp "$ACS_DENY" root/deny
  acs-clang++ -O2 -fPIC "-I$ACS_SOURCE/tests" -c "$ACS_SOURCE/tests/fallback/program.cpp"
  acs-clang -O2 -fPIC -c "$ACS_SOURCE/tests/fallback/resolved.c"
  acs-clang++ -facs-fallback program.o resolved.o -o root/dynamic
  acs-clang++ -facs-fallback -static program.o resolved.o -o root/static
  ACS_KERNEL_CPU=cortex-a72 "$ACS_SOURCE/tests/support/on-kernel" root <<'EOF'
export LD_LIBRARY_PATH=/lib/acs
for program in /dynamic /static; do
  [ "$($program)" = "authenticated 0" ]
  /deny $program 2>&1 | grep 'the system forbids that'
done
EOF
}

run_tests "$@"
