#!/bin/bash
# Our own runtime passes, and would not if it were damaged.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

runtime=("$ACS_LIBRARIES"/*.so.1 "$ACS_LIBRARIES"/lib{unwind-acs,acs-module,acs-signals,c++abi,c++}.a)

test_runtime_has_no_gaps() { expect_status 0 "${runtime[@]}"; }

# Whoever adds to this list adds code that no tool checks to its end.
test_only_the_final_jumps_and_reseeding_change_the_chain() {
  expect_equal "$(query '.handovers[].name' "${runtime[@]}" | tr ' ' '\n' | LC_ALL=C sort -u |
    xargs)" "__acs_longjmp_bound acs_set_token acs_walk"
}

test_compiled_function_without_its_check_is_found() {
  cp "$ACS_LIBRARIES/libc++abi.so.1" mutant.so
  erase mutant.so __cxa_allocate_exception 'cbnz x1'
  expect_flaw mutant.so __cxa_allocate_exception unverified-exit
}

test_hand_written_function_without_its_check_is_found() {
  cp "$ACS_LIBRARIES/libunwind-acs.so.1" mutant.so
  erase mutant.so acs_call_seeded 'b\.ne'
  expect_flaw mutant.so acs_call_seeded unverified-exit
}

test_member_of_ours_without_protection_is_found() {
  acs-clang -O2 -fno-acs -c -x c - -o extra.o <<<'int g(void); int acs_f(void) { return g() + 1; }'
  cp "$ACS_LIBRARIES/libunwind-acs.a" mutant.a
  llvm-ar r mutant.a extra.o
  expect_status 1 mutant.a
  expect_equal "$(query '.unprotected[] | select(.gap) | .name' mutant.a)" acs_f
}

run_tests "$@"
