#!/bin/bash
# -facs-report-only: a valid program goes on, and each refused call site is reported once.
# shellcheck source=tests/rollout/helpers.sh
source "$ACS_SOURCE/tests/rollout/helpers.sh"
canaries=("$PROGRAMS"/rollout_canary_{report,static})

# expect_reports SCENARIO COUNT MESSAGE CURE
expect_reports() {
  local canary
  expect_run 0 "20 rounds" "$PROGRAMS/rollout_canary_control" "$1"
  expect_run 134 "" "$PROGRAMS/rollout_canary_enforce" "$1"
  expect_in "$(cat said)" "acs: $3"
  for canary in "${canaries[@]}"; do
    expect_run 0 "20 rounds" "$canary" "$1"
    expect_equal "$(grep -c '^acs: ' said) $(grep -c "^acs: $3.*allowed $4\$" said)" "$2 $2"
    expect_equal "$(grep -c 'build ID' said)" "$2"
  done
}

test_coroutines() { expect_reports stacks 2 "longjmp to another stack" "with -facs-longjmp=bound"; }

test_uninstrumented_frames() {
  expect_reports throw 1 "uninstrumented frame" "without -facs-strict"
  expect_reports jump 1 "uninstrumented frame" "without -facs-strict"
}

test_edited_signal_frames() {
  local scenario
  for scenario in edit edit-throw edit-jump; do
    expect_reports $scenario 1 "forged signal frame" "without -facs-signals"
  done
}

test_corruption_still_ends_the_process() {
  local each
  for each in "return:broken link on return" "seal:longjmp to a buffer that was changed"; do
    expect_run 0 diverted "$PROGRAMS/rollout_canary_control" "${each%:*}"
    expect_run 134 "" "${canaries[0]}" "${each%:*}"
    expect_in "$(cat said)" "acs: ${each#*:}"
  done
}

test_report_that_nobody_reads_does_no_harm() {
  local pipe
  exec {pipe}> >(:)
  wait $!
  expect_equal "$(acs-run "${canaries[0]}" stacks 2>&$pipe)" "20 rounds"
  expect_equal "$(acs-run "${canaries[0]}" stacks 2>&-)" "20 rounds"
}

test_it_is_a_gap() { expect_equal "$(query '.problems[]' "${canaries[0]}")" report-only; }

test_flags_on_a_library_change_nothing() {
  acs-clang -shared -facs-report-only -facs-violation=abort -x c /dev/null -o library.so
  expect_not_in "$(llvm-nm library.so)" __acs_policy
}

test_unknown_policy() {
  expect_error "expected kill or abort" acs-clang -facs-violation=ignore -E -x c /dev/null
}

run_tests "$@"
