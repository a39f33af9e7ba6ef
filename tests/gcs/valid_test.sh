#!/bin/bash
# shellcheck source=tests/gcs/system.sh
source "$ACS_SOURCE/tests/gcs/system.sh"
programs=$ACS_PREFIX/target/tests

test_exceptions_cancellation_and_resuming() {
  local program
  use_guarded_stack
  for program in exceptions/exceptions_{shared,libstdcxx} \
    dropin/dropin_{crossing_libstdcxx,crossing_signals,runtime}; do
    acs-run "$programs/$program" --gtest_brief=1
  done
}

# expect_scenarios BUILD FILE... runs each scenario that the files define, but for those that are no
# valid programs, or that print tokens. glibc too writes past the end of `small_buffer` here.
expect_scenarios() {
  local scenario scenarios
  mapfile -t scenarios < <(cd "$ACS_SOURCE/tests/jump/scenarios" &&
    sed -n 's/^SCENARIO(\([a-z_0-9]*\)).*/\1/p' "${@:2}" | grep -vE '^(token|returned|left_by|small_buffer)')
  ((${#scenarios[@]} > 0)) || fail "no scenarios in ${*:2}"
  for scenario in "${scenarios[@]}"; do
    [[ $(acs-run "$programs/jump/jump_$1" "$scenario" 2>&1) =~ ^(ok|landed)$ ]] || fail "$1 $scenario"
  done
}

test_jumps_fibers_and_reseeding() {
  use_guarded_stack
  expect_scenarios wide_dynamic valid.c handlers.c contexts.c seeding.c
  expect_scenarios wide_signals handlers.c
  expect_scenarios wide_bound coroutines.c
  expect_scenarios masked_cxx cxx.cpp
}

test_link_keeps_the_mark_if_its_inputs_have_it() {
  local flags=(-O1 -fPIC -shared -nostartfiles "$sample/jump.c")
  acs-clang "${flags[@]}" -mbranch-protection=bti+gcs -o marked.so
  acs-clang "${flags[@]}" -mbranch-protection=bti -o unmarked.so
  expect_in "$(llvm-readelf --notes marked.so)" GCS
  expect_not_in "$(llvm-readelf --notes unmarked.so)" GCS
}

run_tests "$@"
