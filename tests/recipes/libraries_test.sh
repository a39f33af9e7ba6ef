#!/bin/bash
# Debian's prebuilt libraries that switch stacks or walk them, and libc++ under cancellation.
# shellcheck source=tests/recipes/page.sh
source "$ACS_SOURCE/tests/recipes/page.sh"

run() {
  acs-run --env "LD_LIBRARY_PATH=$ACS_ARM64_ROOT/usr/lib/aarch64-linux-gnu" \
    "$ACS_PROGRAMS/recipes_$1" "${@:2}"
}

test_openssl_jobs_need_no_flag() { expect_equal "$(run openssl)" "the jobs finished"; }

test_expired_buffer_is_refused_inside_an_openssl_job() {
  expect_equal "$(run openssl_control expired)" "landed in a dead frame"
  expect_error "acs: longjmp" run openssl expired
  expect_error "/recipes_openssl+" run openssl expired
}

test_strict_policy_refuses_openssl_jobs() {
  expect_error "acs: " run openssl_strict
  expect_error "/libcrypto.so.3+" run openssl_strict
}

test_boost_fibers() { expect_equal "$(run boost)" "the fibers finished"; }

test_gperftools_samples_reach_main() {
  expect_in "$(run google profile)" "every sample reaches its caller"
}

# functions_in PROGRAM PATTERN names the function of each address in its input that follows PATTERN.
functions_in() {
  sed -n "s/.*$2\\(0x[0-9a-f]*\\).*/\\1/p" | llvm-addr2line --functions --obj="$1" |
    sed -n "1~2p" | xargs
}

test_glog_reports_a_crash() {
  report=$(run google crash 2>&1) && fail "no crash"
  expect_in "$(functions_in "$ACS_PROGRAMS/recipes_google" '@ *' <<<"$report")" "inner outer main"
}

test_own_reporter() {
  code_of "Crash reporters and profilers" >reporter.c
  acs-clang -O1 -Wall -Werror -no-pie reporter.c "$ACS_SOURCE/tests/recipes/crashes.c" -o program
  for how in plainly smashed overflowing; do
    acs-run ./program $how 2>report && fail "no crash"
    mv report $how
    functions_in program '\[' <$how >$how.names
  done
  expect_in "$(<plainly.names)" "inner outer main"
  expect_not_in "$(<plainly)" smashed
  expect_in "$(<overflowing.names)" "recurse recurse recurse"
  expect_in "$(<smashed)" "the rest of the stack is smashed"
  expect_in "$(<smashed.names)" "inner outer"
  expect_not_in "$(<smashed.names)" main
}

test_cancellation_under_libcxx_is_as_without_us() {
  local build call
  for build in cancellation cancellation_control; do
    for call in usleep sleep_for; do
      expect_equal "$(run $build $call)" unwound
    done
    for call in wait wait_for future destructor; do
      expect_error terminating run $build $call
    done
    expect_error "exception not rethrown" run $build stream
  done
}

test_cures_for_cancellation() {
  local call
  for call in wait_for future stream destructor; do
    expect_equal "$(run cancellation $call shielded)" unwound
  done
  for call in sleep_for wait wait_for stream; do
    expect_equal "$(run cancellation_libstdcxx $call)" unwound
  done
}

run_tests "$@"
