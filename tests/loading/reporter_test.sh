#!/bin/bash
# A cursor that is given no token. reporter.c has the scenarios.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

report() { acs-run "$ACS_PROGRAMS/loading_reporter_$1" "$2"; }

test_walks_as_with_llvms_unwinder() {
  local build scenario
  for build in llvm wide masked nomask; do
    for scenario in leaf linked libc empty_context edited_context; do
      expect_equal "$build $scenario $(report $build $scenario)" "$build $scenario 5 end"
    done
  done
}

test_verifies_every_link_after_the_first() {
  expect_in "$(report llvm wrong_return)" end
  expect_equal "$(report wide wrong_return)" "2 error"
}

test_verifies_the_first_link_too_if_it_is_given_the_token() {
  expect_in "$(report llvm wrong_first_return)" end
  expect_equal "$(report wide wrong_first_return)" "0 error"
}

test_cannot_be_resumed() {
  expect_in "$(report llvm resumed)" resumed
  expect_error "acs: unw_resume to a frame that is not live" report wide resumed
}

run_tests "$@"
