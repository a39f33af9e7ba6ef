#!/bin/bash
# Follows docs/rollout.md from end to end.
# shellcheck source=tests/rollout/helpers.sh
source "$ACS_SOURCE/tests/rollout/helpers.sh"

# follow STEP [BLOCK] runs the commands of that numbered section, or one block of them.
follow() {
  awk -v title="## $1." -v only="${2-}" '
    /^## / { inside = index($0, title) == 1 }
    /^```/ { is_code = $0 == "```sh"; block += inside && is_code; next }
    inside && is_code && (only == "" || only == block)' "$ACS_SOURCE/docs/rollout.md" >step
  [[ -s step ]] || fail "step $1 has no commands"
  # shellcheck source=/dev/null
  source ./step >printed
}

test_page() {
  cp "$ACS_SOURCE"/tests/rollout/server/* .
  touch accepted.txt
  follow 1
  expect_in "$(cat printed)" "1 protected"

  follow 2
  expect_in "$(cat printed)" served
  expect_equal "$(grep -c 'uninstrumented frame.*without -facs-strict' canary.log)" 1
  expect_status 1 image/usr

  follow 3
  expect_in "$(cat printed)" served

  follow 4 1
  expect_run 134 "" image/usr/bin/server overflow
  mv said server.log
  expect_in "$(cat server.log)" "crashed by signal 6"
  mv image/usr/bin/server replaced
  follow 4 2
  expect_in "$(cat printed)" parse_request
  mv replaced image/usr/bin/server

  cpack --config "$ACS_PREFIX/CPackConfig.cmake" -G TGZ -B "$PWD"
  follow 5
  expect_equal "$(cat printed)" "$ACS_VERSION"
  expect_in "$(acs-run --env LD_LIBRARY_PATH=image/opt/libunwind-acs/lib --env LD_DEBUG=libs \
    image/usr/bin/server 2>&1)" "calling init: image/opt/libunwind-acs/lib/libunwind-acs.so.1"

  follow 6
  expect_in "$(cat printed)" served
  expect_not_in "$(needed_by image/usr/bin/server)" acs
}

test_stack_protector_still_adds_something() {
  cat >main.c <<'END'
__attribute__((noipa)) void fill(int size) {
  volatile char buffer[8];
  for (int index = 0; index < size; index++)
    buffer[index] = 1;
}
int main(void) {
  volatile char is_admin[64] = {0};
  fill(80);
  _exit(is_admin[16]);
}
END
  acs-gcc -O2 -w -include unistd.h main.c -o program
  expect_run 1 "" ./program
  acs-gcc -O2 -w -include unistd.h -fstack-protector-strong main.c -o program
  expect_error "stack smashing detected" acs-run ./program
}

run_tests "$@"
