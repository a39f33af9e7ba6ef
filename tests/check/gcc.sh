#!/bin/bash
# What only GCC does to code. It passes as it is, and not once it is damaged.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
assembler=(aarch64-linux-gnu-as)

# assembly FLAG... makes victim.s from the C++ on standard input.
assembly() {
  acs-g++ -O2 -S -x c++ - -o victim.s "$@"
  "${assembler[@]}" victim.s -o victim.o
  expect_status 0 victim.o
}

test_thunks_for_indirect_calls() {
  assembly -mharden-sls=all <<<'extern "C" int both(int (*a)(), int (*b)()) { return a() * b(); }'
  expect_in "$(<victim.s)" $'br\tx16'
  mutate both 's/^\s+br\s+x16/ldr x28, [sp]; &/' unreached
  acs-g++ -c -O2 -mharden-sls=all "$fixtures/victim.cpp"
  expect_status 0 victim.o
}

test_tracked_speculation() {
  acs-g++ -c -O2 -mtrack-speculation "$fixtures/victim.cpp"
  # GCC 12 masks SP with whatever x15 holds at a landing pad, and such a program crashes.
  expect_equal "$(query '[.flaws[].name] - ["catches"] | length' victim.o)" 0
  expect_equal "$(query '.verified.wide >= 4' victim.o)" true
}

test_landing_pad_that_only_a_fault_reaches() {
  assembly -fnon-call-exceptions <<<'extern "C" int peek(int *cell) {
    try { return *cell; } catch (...) { return -1; } }'
  mutate peek 's/bl\s+__cxa_end_catch/&; ret/' unverified-exit
}

test_vectors_of_a_fixed_length() {
  local bits
  for bits in 128 512; do
    assembly -march=armv8.2-a+sve -msve-vector-bits=$bits <<<'void call();
      extern "C" __SVInt32_t keep(__SVInt32_t a) { call(); return a; }'
  done
  mutate keep 's/(str\s+)z9/\1z0/' wrong-slot
  mutate keep 's/(str\s+z9, .sp), #[0-9]+/\1, #1/' wrong-slot
}

test_libgcc_is_recognised_in_a_stripped_file() {
  echo 'int count; int main(int n) { return __sync_add_and_fetch(&count, n) * n + 1; }' >count.c
  acs-gcc -w -O2 -ftrapv count.c -o app
  llvm-strip app -o stripped
  expect_status 0 app stripped
  expect_in "$(query '.unprotected[].name' stripped)" init_have_lse_atomics
  expect_equal "$(query '.unprotected[] | .address, .origin' stripped)" \
    "$(query '.unprotected[] | .address, .origin' app)"
}

run_tests "$@"
