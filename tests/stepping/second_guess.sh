#!/bin/bash
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_wrong_seal_cannot_be_taken_back() {
  expect_equal "$(acs-run "$PROGRAM" before)" landed
  expect_error "acs: longjmp" acs-run "$PROGRAM" after
}

run_tests "$@"
