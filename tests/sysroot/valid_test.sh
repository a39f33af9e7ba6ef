#!/bin/bash
# Every scenario passes with the stock libraries, and under -facs-sysroot -facs-strict.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

expect_all_pass() {
  local scenarios scenario
  scenarios=$(acs-run "$@")
  expect_in "$scenarios" stoi_error
  for scenario in $scenarios; do
    expect_equal "$scenario: $(timeout 30 acs-run "$@" "$scenario" 2>&1)" "$scenario: ok"
  done
}

test_the_scenarios_are_valid() { expect_all_pass "$PROGRAMS/scenarios.stock.dynamic"; }
test_clang_dynamic() { expect_all_pass "$PROGRAMS/scenarios.clang.dynamic"; }
test_clang_static() { expect_all_pass "$PROGRAMS/scenarios.clang.static"; }
test_clang_static_pie() { expect_all_pass "$PROGRAMS/scenarios.clang.static_pie"; }
test_gcc_dynamic() { expect_all_pass "$PROGRAMS/scenarios.gcc.dynamic"; }
test_gcc_static() { expect_all_pass "$PROGRAMS/scenarios.gcc.static"; }
test_gcc_static_pie() { expect_all_pass "$PROGRAMS/scenarios.gcc.static_pie"; }

test_an_unprotected_program_runs_on_the_sysroot() {
  expect_all_pass --sysroot "$SYSROOT" "$PROGRAMS/scenarios.stock.dynamic"
}

test_with_64k_pages() {
  # shellcheck source=tests/support/use-qemu.sh
  source "$ACS_SOURCE/tests/support/use-qemu.sh"
  use_page_size 65536
  # With such pages QEMU 7.2 crashes in a loader that has a symbol table behind its data.
  cp -a "$SYSROOT" root
  llvm-strip root/usr/lib/aarch64-linux-gnu/ld-linux-aarch64.so.1
  expect_all_pass --sysroot root "$PROGRAMS/scenarios.gcc.dynamic"
}

run_tests "$@"
