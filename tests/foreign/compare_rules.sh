#!/bin/bash
# Our CFI reader against an independent decoder, on every row of Debian's libraries.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# Leaves out what our rules do not keep: "same", the text of expressions, and SVE's registers.
dump() {
  llvm-dwarfdump --eh-frame "$1" | sed -E '
    s/=\[DW_OP[^]]*\]/=[expression]/g; s/=DW_OP[^=]*(, |: )([A-Za-z0-9_]+=)/=expression\1\2/g
    s/=DW_OP[^=]*$/=expression/; s/(: |, )([A-Z0-9]+=same|reg34=0|[PZ][0-9]+=[^,]*)//g
    s/reg34=1/signed/; s/(: |, )/ /g' | awk '
    $4 == "FDE" || $4 == "CIE" { if (end != "") print end; end = "" }
    $4 == "FDE" { split(substr($6, 4), range, /\.\.\./); end = range[2]; print "FDE", $1, range[1], end }
    /^  0x/ && end != "" { print substr($0, 3) }
    END { print end }'
}

# compare FILE LEAST_ROWS MOST_NOT_PLAIN
compare() {
  local counts
  llvm-objcopy --dump-section .eh_frame=section "$1" /dev/null
  counts=$(dump "$1" | "$COMPARE" section)
  echo "$1: $counts"
  ((${counts% *} >= $2 && ${counts% *} - ${counts#* } <= $3)) || fail "rows and plain rows: $counts"
}

library() { aarch64-linux-gnu-gcc -print-file-name="$1"; }

test_libc() { compare "$(library libc.so.6)" 15000 20; }
test_dynamic_linker() { compare "$(library ld-linux-aarch64.so.1)" 1000 60; }
test_libstdcxx() { compare "$(library libstdc++.so.6)" 15000 0; }
test_libcxx() { compare "$ACS_PREFIX/stock/lib/libc++.so.1" 5000 0; }

test_every_kind_of_instruction() {
  stock-clang -shared -nostdlib "$ACS_SOURCE/tests/foreign/every_rule.S" -o every.so
  compare every.so 20 20
}

test_a_wrong_row_is_noticed() {
  llvm-objcopy --dump-section .eh_frame=section "$(library libm.so.6)" /dev/null
  dump "$(library libm.so.6)" | sed 's/W30=\[CFA-8\]/W30=[CFA-16]/' >wrong
  expect_error "expected CFA=" "$COMPARE" section <wrong
}

run_tests "$@"
