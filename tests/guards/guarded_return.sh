#!/bin/bash
# shellcheck source=tests/gcs/system.sh
source "$ACS_SOURCE/tests/gcs/system.sh"

test_guarded_stack_vouches_for_an_uninstrumented_frame() {
  expect_equal "$(acs-run "$PROGRAM")" diverted
  use_guarded_stack
  expect_error "acs: broken link while unwinding" acs-run "$PROGRAM"
}

run_tests "$@"
