#!/bin/bash
# Sweeps each scenario, and judges the runs that went astray by the list in `allowed`.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"
use_qemu_7
mapfile -t allowances < <(grep '^[^#]' "$ACS_SOURCE/tests/sweep/allowed")
# run_tests shows only what a failing test has printed.
exec 3>&1

sweep() { acs-run --qemu-arg -plugin --qemu-arg "$SWEEP_PLUGIN" "$SWEEP" "$@" >runs; }

is_allowed() {
  local allowance
  for allowance in "${allowances[@]}"; do
    # shellcheck disable=SC2053 # It is a pattern.
    [[ $1 != ${allowance%%|*} ]] || return 0
  done
  return 1
}

# Prints those of the sweep's findings that are not allowed.
forbidden() {
  local outcome kind offset module functions
  sed -n 's/^astray //p' runs | sort -u | while read -r outcome kind offset module; do
    functions=$(llvm-symbolizer --output-style=GNU --obj="$module" "$offset" | sed -n 'p;n' | paste -sd' ')
    is_allowed "$functions" || echo "$outcome by $kind at ${module##*/}+$offset: $functions"
  done
}

test_every_allowance_is_in_the_manual() {
  local allowance uncovered
  uncovered=$(sed -n '/^## What is not covered/,/^## [^W]/p' "$ACS_SOURCE/docs/security.md" | tr -s ' \n' ' ')
  for allowance in "${allowances[@]}"; do
    [[ $uncovered == *"${allowance#*|}"* ]] || fail "docs/security.md does not list: $allowance"
  done
}

test_no_word_sends_a_run_astray() {
  local scenario scenarios totals normal aborted missed
  mapfile -t scenarios < <(acs-run "$SWEEP")
  ((${#scenarios[@]} >= 12)) || fail "found only: ${scenarios[*]}"
  for scenario in "${scenarios[@]}"; do
    sweep "$scenario"
    totals=$(sed -n 's/^totals //p' runs)
    echo "       $scenario: $totals" >&3
    read -r _ _ _ _ normal _ aborted _ _ _ missed _ <<<"$totals"
    ((normal > 0 && aborted > 0 && missed * 10 < normal + aborted)) || fail "$scenario: $totals"
    expect_equal "$(forbidden)" ""
  done
}

# return_zero_from FUNCTION patches our copy of the runtime.
return_zero_from() {
  local address offset start
  address=$(llvm-nm libunwind-acs.so.1 | awk -v name="$1" '$3 == name { print "0x" $1 }')
  read -r offset start < <(llvm-readelf -l libunwind-acs.so.1 | awk '$1 == "LOAD" && $8 == "E" { print $2, $3 }')
  # bti c; mov x0, #0; ret
  printf '\x5f\x24\x03\xd5\x00\x00\x80\xd2\xc0\x03\x5f\xd6' |
    dd of=libunwind-acs.so.1 bs=1 seek=$((address - start + offset)) conv=notrunc status=none
}

# The control. Without these two, the runtime believes the FDE that the dynamic linker leads it to.
test_finds_a_hint_that_passes_for_a_fact() {
  cp "$ACS_LIBRARIES/libunwind-acs.so.1" .
  return_zero_from acs_find_own_fde
  return_zero_from acs_fixed_cfa
  LD_LIBRARY_PATH=$PWD sweep sve_frame altered-copy
  expect_in "$(forbidden)" "sp-moved by altered-copy at ld-linux"
}

run_tests "$@"
