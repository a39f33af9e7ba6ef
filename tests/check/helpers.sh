# shellcheck shell=bash
# For tests that run acs-check, or change bytes in a file.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
fixtures=$ACS_SOURCE/tests/check
nop=d503201f
assembler=(llvm-mc -triple=aarch64-linux-gnu -mattr=+all -filetype=obj)

# expect_status STATUS ARGUMENT...: acs-check exits so.
expect_status() {
  local output status=0
  output=$(acs-check "${@:2}" 2>&1) || status=$?
  [[ $status == "$1" ]] || fail "acs-check ${*:2} gave $status, not $1: $(
    grep -vE '^  (verified|unlisted)' <<<"$output" | head -n 60)"
}

# query FILTER ARGUMENT... prints what jq's filter makes of each file's report, on one line.
query() {
  { acs-check --json "${@:2}" || true; } | jq --raw-output ".[] | $1" | paste -s -d ' '
}

# expect_flaw FILE FUNCTION FLAW: the file fails, and no other function is blamed.
expect_flaw() {
  local report status=0
  report=$(acs-check "$1") || status=$?
  expect_equal $status 1
  expect_in "$report" "GAP: 1 flawed function"
  grep -q "^ *$2 at .* \[$3\]$" <<<"$report" || fail "expected $3 in $2: $report"
}

# section_of FILE SECTION prints the section's address and its offset in the file, in hexadecimal.
section_of() {
  llvm-readelf --section-headers "$1" | sed 's/.*\]//' | awk -v name="$2" '$1 == name { print $3, $4 }'
}

# poke FILE OFFSET WORD writes 32 bits, given as eight hexadecimal digits.
poke() {
  printf '%b' "\\x${3:6:2}\\x${3:4:2}\\x${3:2:2}\\x${3:0:2}" |
    dd of="$1" bs=1 seek=$(($2)) conv=notrunc status=none
}

# instructions_of FILE FUNCTION prints each instruction's offset in the file, then its text.
instructions_of() {
  local start offset address text
  read -r start offset < <(section_of "$1" .text)
  llvm-objdump --no-show-raw-insn --disassemble-symbols="$2" "$1" | tr '\t' ' ' |
    sed -n 's/^ *\([0-9a-f]*\): */\1 /p' | while read -r address text; do
    echo "$((0x$address - 0x$start + 0x$offset)) $text"
  done
}

# erase FILE FUNCTION PATTERN turns the function's last matching instruction into a nop.
erase() {
  local line
  line=$(instructions_of "$1" "$2" | grep -E " $3" | tail -n 1)
  poke "$1" "${line%% *}" "$nop"
}

# set_table_version FILE WORD
set_table_version() {
  local offset
  read -r _ offset < <(section_of "$1" .note.acs)
  poke "$1" "0x$offset + 16" "$2"
}

# build_victim OUTPUT [FLAG...]
build_victim() { acs-clang++ -O2 "${@:2}" "$fixtures/victim.cpp" -o "$1"; }

# edit FUNCTION SED_COMMAND makes mutant.o from victim.s. The assembler keeps the rows in step.
edit() {
  sed -E "/^$1:/,/^\s*\.size\s+$1,/{$2
}" victim.s >mutant.s
  ! cmp -s victim.s mutant.s || fail "'$2' changed nothing"
  "${assembler[@]}" mutant.s -o mutant.o
}

# mutate FUNCTION SED_COMMAND FLAW
mutate() {
  edit "$1" "$2"
  expect_flaw mutant.o "$1" "$3"
}

# tolerate FUNCTION SED_COMMAND: the edit leaves the function protected.
tolerate() {
  edit "$1" "$2"
  expect_status 0 mutant.o
}
