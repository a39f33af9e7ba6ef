#!/bin/bash
# The counter's figures for the regions of known_loop.S.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"
use_qemu_7

count() { qemu-aarch64 -cpu max,pauth-impdef=on -plugin "$ACS_COUNTER${1-}" "$ACS_LOOP"; }

# expect_region NUMBER INSTRUCTIONS PAC ATOMICS SYSTEM_CALLS
expect_region() { expect_equal "$(count | sed -n "$1p")" "counted ${*:2}"; }

test_counts_nothing_outside_a_region() { expect_region 1 3 0 0 0; }
test_counts_a_loop_exactly() { expect_region 2 $((1 + 3 * 100000 + 3)) 100000 0 0; }
test_counts_across_blocks_and_pages() { expect_region 3 $((3000 + 3)) 0 0 0; }
test_recognises_each_kind_of_pac_instruction() { expect_region 4 $((22 + 3)) 16 0 0; }
test_tells_atomic_updates_from_other_accesses() { expect_region 5 $((13 + 3)) 0 6 0; }
test_counts_system_calls_but_not_markers() { expect_region 6 $((3 + 3)) 0 0 1; }

test_attributes_the_last_region_to_functions() {
  local instructions pac offset module function
  local -A totals=()
  count ,blocks=blocks.txt
  while read -r instructions pac offset module; do
    function=$(llvm-symbolizer --obj="$module" "$offset" | sed -n 1p)
    ((totals[$function] += instructions, totals[PAC] += pac, 1))
  done <blocks.txt
  expect_equal "${totals[callee]} ${totals[_start]} ${totals[PAC]}" "$((1 + 3 * 10 + 1)) 4 10"
}

test_traces_the_last_region_in_order() {
  local instructions
  read -r _ instructions _ < <(count ,trace=trace.txt | tail -n 1)
  llvm-mc --disassemble -triple=aarch64 -mattr=+all trace.txt | awk '!/\.text/ { print $1 }' >names
  expect_equal "$(wc -l <names) $(grep -c pac names)" "$instructions 10"
  expect_equal "$(head -n 1 names) $(tail -n 1 names)" "bl svc"
}

test_names_bad_options() {
  expect_error "unknown option 'colour=red'" count ,colour=red
  expect_error "missing/blocks.txt: No such file" count ,blocks=missing/blocks.txt
}

run_tests "$@"
