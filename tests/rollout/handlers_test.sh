#!/bin/bash
# -facs-violation=abort: the program's handler sees a violation, and the process ends all the same.
# shellcheck source=tests/rollout/helpers.sh
source "$ACS_SOURCE/tests/rollout/helpers.sh"
builds=("$PROGRAMS"/rollout_handlers_{abort,strict,static,bound})
program=${builds[0]}
control=$PROGRAMS/rollout_handlers_control

test_control_is_diverted_or_goes_on() {
  expect_run 0 diverted "$control" return
  expect_run 0 "handler,went on" --env PLAIN_SIGNAL=1 "$control" out-jump
  expect_run 0 "handler,caught,went on" --env PLAIN_SIGNAL=1 "$program" out-throw
}

test_no_handler_runs_by_default() {
  expect_run 134 "" "$PROGRAMS/rollout_handlers_kill" return
  expect_in "$(cat said)" "acs: broken link on return"
}

test_second_line_names_the_build() {
  local build id
  for build in "$PROGRAMS/rollout_handlers_kill" "${builds[@]}"; do
    acs-run "$build" return >/dev/null 2>said || true
    id=$(llvm-readelf -n "$build" | awk '/Build ID/ { print $NF }')
    grep -qxE " +build ID $id, process ([0-9]+), thread \1, libunwind-acs $ACS_VERSION" said ||
      fail "$(cat said)"
  done
}

test_second_line_names_a_library() {
  echo 'void overwrite(void) { getppid(); ((volatile long *)__builtin_frame_address(0))[1]++; }' >f.c
  acs-clang -include unistd.h -fPIC -shared -Wl,--build-id=0x0123456789abcdef f.c -o library.so
  echo 'void overwrite(void); int main(void) { overwrite(); }' >main.c
  acs-clang main.c ./library.so -o program
  expect_error "build ID 0123456789abcdef," acs-run ./program
}

test_handler_gets_the_report() {
  local build
  for build in "${builds[@]}"; do
    acs-run "$build" message >output 2>said || true
    expect_equal "$(tail -n +2 output)" "$(head -n 2 said)"
    expect_in "$(cat output)" "acs: broken link on return"
  done
  acs-run "$program" glibc >output 2>&- || true
  expect_in "$(cat output)" "acs: broken link on return"
}

test_handler_can_trace_jump_and_throw_within_itself() {
  local build
  for build in "${builds[@]}"; do
    expect_run 134 "handler,found the function,survived the broken link" "$build" trace
    expect_run 134 "handler,jumped and caught" "$build" inside
    expect_run 134 "handler,jumped and caught" "$build" inside alternate
  done
}

test_process_never_goes_on() {
  local build way
  for build in "${builds[@]}"; do
    for way in return edit again abort out-{jump,throw,exit}; do
      echo "$build $way"
      expect_run 134 handler "$build" "$way"
      expect_run 134 handler "$build" "$way" alternate
    done
  done
}

test_kernel_ends_a_handler_that_hangs() { expect_run 137 handler "$program" hang; }

test_glog_reports_it_in_a_daemon() {
  local libraries=(--env "LD_LIBRARY_PATH=$ACS_ARM64_ROOT/usr/lib/aarch64-linux-gnu")
  expect_run 134 "" "${libraries[@]}" "$PROGRAMS/rollout_glog_kill"
  expect_equal "$(cat log)" ""
  expect_run 134 "" "${libraries[@]}" "$PROGRAMS/rollout_glog_abort"
  expect_in "$(cat log)" "*** SIGABRT"
  expect_in "$(cat log)" "overwrite_own_return_address"
}

test_library_cannot_choose_the_policy() {
  acs-clang -shared -Wl,-u,__acs_policy_abort_handler -x c /dev/null -o library.so
  cat >main.cpp <<END
#include "$ACS_SOURCE/tests/rollout/scenario.h"
#include <dlfcn.h>
#include <signal.h>
int main() {
  signal(SIGABRT, [](int) { _exit(0); });
  if (dlopen("./library.so", RTLD_NOW))
    overwrite_own_return_address();
}
END
  acs-clang++ main.cpp -o program
  expect_run 134 "" ./program
}

run_tests "$@"
