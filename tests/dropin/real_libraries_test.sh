#!/bin/bash
# Two libraries' own exception tests behave as they do with the stock toolchain.
# shellcheck source=tests/dropin/compare.sh
source "$(dirname "$0")/compare.sh"

# expect_same PART NAME [ARGUMENT...]
expect_same() { expect_as_stock "$1" "dropin_$2_llvm" "dropin_$2_acs" "${@:3}"; }

# These tests fail on purpose: what counts is how GoogleTest reports their exceptions.
test_googletest_reports_exceptions() {
  expect_same 'C++ exception with description "Standard C++ exception" thrown in SetUp()' \
    googletest-catch-exceptions-test_ --gtest_print_time=0
}

test_googletest_lets_exceptions_terminate() {
  expect_same "Unhandled C++ exception terminating the program" \
    googletest-catch-exceptions-test_ --gtest_print_time=0 --gtest_catch_exceptions=0
}

test_googletest_exceptions_in_death_tests() {
  expect_same "exit status 0" googletest-death-test_ex_test --gtest_print_time=0
}

test_googletest_asserts_by_exception() {
  expect_same "exit status 0" gtest_assert_by_exception_test --gtest_print_time=0
}

test_googletest_throws_on_failure() {
  expect_same "exit status 0" gtest_throw_on_failure_ex_test
}

# Many of these fail on purpose too. Threads would report in any order.
test_doctest_reports_exceptions() {
  expect_same "THREW exception" doctest --no-colors '--source-file-exclude=*concurrency.cpp'
}

test_doctest_passes_exceptions_between_threads() {
  local toolchain
  for toolchain in llvm acs; do
    outcome_of "$PROGRAMS/dropin_doctest_$toolchain" --no-colors '--source-file=*concurrency.cpp' |
      grep -e '^\[doctest\]' -e 'REQUIRE' -e '^exit status' >"$toolchain"
  done
  expect_in "$(<llvm)" "REQUIRE( 1 == 2 ) is NOT correct"
  diff -u llvm acs
}

run_tests "$@"
