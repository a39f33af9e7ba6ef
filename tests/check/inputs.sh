#!/bin/bash
# The command line, bad input and hostile names.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# expect_unreadable FILE CAUSE
expect_unreadable() {
  expect_status 2 "$1"
  expect_error "acs-check: error: $1: $2" acs-check "$1"
  expect_equal "$(acs-check "$1" 2>/dev/null || true)" ""
  expect_in "$(query '.status, .error' "$1" 2>/dev/null)" "unreadable $2"
}

compile() { acs-clang -O2 -c -x c - "$@" <<<'int g(void); int f(void) { return g() + 1; }'; }

test_command_line() {
  expect_in "$(acs-check --help)" "usage: acs-check"
  expect_in "$(acs-check --version)" "acs-check (libunwind-acs) "
  expect_status 2
  expect_status 2 --jsno file
  expect_error "--jsno: unknown option" acs-check --jsno file
  expect_error "-x: unknown option" acs-check -xy file
  expect_error "--allow: it needs a value" acs-check file --allow
  expect_error "--needed=image: it takes no value" acs-check --needed=image file
  expect_error "nowhere: the root is not a folder" acs-check --root=nowhere file
}

test_things_that_are_no_elf_files() {
  : >empty
  echo 'INPUT(libc.so.6)' >script.so
  mkfifo pipe
  compile -flto -o bitcode.o
  compile -o good.o
  llvm-ar rcT thin.a good.o
  llvm-ar rc mixed.a good.o bitcode.o
  expect_unreadable missing "cannot open: No such file"
  expect_unreadable empty "the file is empty"
  expect_unreadable script.so "not an ELF file or an archive"
  expect_unreadable pipe "not a regular file"
  expect_unreadable bitcode.o "LLVM bitcode"
  expect_unreadable thin.a "a thin archive"
  expect_unreadable mixed.a "member bitcode.o: LLVM bitcode"
}

test_other_machines() {
  llvm-mc -filetype=obj /dev/null -triple=x86_64-linux-gnu -o x86.o
  llvm-mc -filetype=obj /dev/null -triple=arm-linux-gnueabihf -o arm.o
  llvm-mc -filetype=obj /dev/null -triple=aarch64_be-linux-gnu -o big.o
  expect_unreadable x86.o "not AArch64: it is for x86-64"
  expect_unreadable arm.o "not AArch64: it is for 32-bit Arm"
  expect_unreadable big.o "not AArch64 Linux: it is not little-endian"
}

test_truncated_files() {
  compile -o good.o
  llvm-ar rc good.a good.o
  build_victim good.so -shared -fPIC
  local file size length
  for file in good.o good.a good.so; do
    size=$(stat -c %s $file)
    for length in 20 $((size / 3)) $((size - 2)); do
      head -c $length $file >short
      expect_unreadable short truncated
    done
  done
}

test_debug_information_is_not_taken_for_a_program() {
  build_victim good.so -shared -fPIC -g
  llvm-objcopy --only-keep-debug good.so good.debug
  expect_unreadable good.debug "its code is missing"
}

test_unknown_table_version() {
  build_victim library.so -shared -fPIC
  set_table_version library.so 00000063
  expect_unreadable library.so "unknown frame table version 99"
}

test_worst_status_wins_and_every_file_is_reported() {
  compile -o good.o
  compile -fno-acs -o bare.o
  expect_status 1 bare.o good.o
  expect_status 2 missing bare.o good.o
  expect_equal "$(query .status missing bare.o good.o 2>/dev/null)" "unreadable gaps protected"
}

# enlarge FILE SECTION moves the section to the end of the file, and makes it 2 GB of zeroes.
enlarge() {
  local headers index size
  headers=$(llvm-readelf --file-header "$1" | awk '/Start of section headers/ { print $5 }')
  index=$(llvm-readelf --section-headers "$1" | sed -nE "s/^ *\[ *([0-9]+)\] $2 .*/\1/p")
  size=$(stat -c %s "$1")
  poke "$1" "$headers + 64 * $index + 24" "$(printf %08x "$size")"
  poke "$1" "$headers + 64 * $index + 32" 80000000
  truncate -s $((size + 0x80000000)) "$1"
}

test_only_what_is_needed_is_read_and_no_file_stops_the_others() {
  acs-clang -O2 -g -c -x c - -o good.o <<<'static const int table[9] = {1, 5, 2};
    int f(int i) { return table[i]; }'
  acs-clang -shared good.o -o debug.so
  cp good.o data.o
  cp good.o code.o
  enlarge debug.so .debug_info
  enlarge data.o .rodata
  enlarge code.o .text
  truncate -s 3G zeroes
  ulimit -v 900000
  expect_equal "$(query '.error // .status' zeroes debug.so code.o data.o good.o 2>/dev/null)" \
    "not an ELF file or an archive protected out of memory protected protected"
  expect_status 2 code.o good.o
}

test_large_data_is_cut_out_of_its_segment() {
  echo 'const char table[5 << 20] = {1}; int getpid(void);
    int main(void) { return table[getpid()]; }' >large.c
  acs-clang -O2 -Wl,--no-rosegment large.c -o large
  expect_status 0 large
  erase large main cbnz
  expect_flaw large main unverified-exit
}

test_failure_to_write_is_no_success() {
  compile -o good.o
  expect_error "cannot write the report" sh -c 'acs-check good.o >/dev/full'
}

test_names_are_escaped() {
  local name=$'a\e[2J\n"\\\xff\xc3\xa9\xf0\x9f\x98\x80' output
  compile -fno-acs -o bare.o
  llvm-objcopy --redefine-sym "f=$name" --rename-section ".text=$name" bare.o $'m\e.o'
  llvm-ar rc "$name.a" $'m\e.o'
  output=$(acs-check "$name.a" "$name.missing" 2>&1 || true)
  expect_in "$output" 'm\x1b.o: a\x1b[2J\x0a"\x5c\xff\xc3\xa9'
  output+=$(acs-check --json "$name.a" "$name.missing" 2>&1 || true)
  expect_equal "$(LC_ALL=C tr -d ' -~\n' <<<"$output")" ""
  expect_equal "$(query '.unprotected[0].name | explode[]' "$name.a")" \
    "97 27 91 50 74 10 34 92 65533 233 128512"
}

run_tests "$@"
