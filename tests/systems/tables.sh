#!/bin/bash
# The runtime and acs-check find every frame of a file, whatever tools have made of it.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

lost="its frame table cannot be found"
long_path=/opt/$(printf 'folder/%.0s' {1..40})

# The program throws and jumps through the library. -facs-strict stops it at any frame that the
# runtime does not find. The library's constructor calls the program before the program's has run.
objects=$(mktemp -d)
trap 'rm -r "$objects"' EXIT
acs-clang++ -O1 -fPIC -c "$ACS_SOURCE/tests/systems/crossing.cpp" -o "$objects/main.o"
acs-clang++ -O1 -fPIC -c "$ACS_SOURCE/tests/systems/crossing.cpp" -o "$objects/library.o" -DLIBRARY

link_crossing() {
  acs-clang++ -shared "$objects/library.o" -o libcrossing.so
  acs-clang++ -facs-strict "$objects/main.o" -L. -lcrossing -o program "$@"
}

expect_every_frame_found() {
  expect_equal "$(acs-run --env LD_LIBRARY_PATH=. ./program)" "crossed 3 times"
  expect_status 0 program libcrossing.so
  expect_equal "$(query '.policies[]' program)" strict
}

# edit_and_run COMMAND... applies the command to the program, the library and our own libraries.
edit_and_run() {
  local file before
  cp -L "$ACS_LIBRARIES"/*.so.1 .
  ln -sf libgcc_s.so.1 libacs-gcc_s.so.1
  for file in program libcrossing.so lib{unwind-acs,gcc_s,c++abi,c++}.so.1; do
    before=$(cksum "$file")
    "$@" "$file" >/dev/null
    [[ $file != program || $(cksum "$file") != "$before" ]] || fail "$* changed nothing"
  done
  expect_every_frame_found
  expect_status 0 libunwind-acs.so.1 libc++abi.so.1
}

test_patchelf() {
  local before
  for kind in -pie -no-pie; do
    link_crossing $kind
    before=$(section_of program .note.acs && section_of libcrossing.so .note.acs)
    edit_and_run patchelf --add-rpath "$long_path"
    expect_not_in "$before" "$(section_of program .note.acs)"
    expect_not_in "$before" "$(section_of libcrossing.so .note.acs)"
  done
  patchelf --set-interpreter "/lib/$(printf './%.0s' {1..200})ld-linux-aarch64.so.1" program
  edit_and_run patchelf --add-needed libm.so.6
}

test_moved_note_is_found_behind_an_earlier_constructor() {
  acs-clang -c -x assembler - -o first.o <<<'.section .init_array.0, "aw", %init_array; .p2align 3; .xword getpid, getpid, getpid'
  # The driver puts our archive first, so this link is spelled out.
  stock-clang++ -shared -nostdlib++ -nostartfiles -Wl,-z,now,-z,common-page-size=65536 first.o "$objects/library.o" \
    -Wl,-u,__acs_module "$ACS_LIBRARIES"/lib{unwind-acs.so.1,c++abi.so.1,acs-module.a} -o first.so
  link_crossing
  mv first.so libcrossing.so
  patchelf --add-rpath "$long_path" libcrossing.so
  expect_every_frame_found
}

test_strip_objcopy_and_chrpath() {
  link_crossing
  echo note >extra
  edit_and_run aarch64-linux-gnu-objcopy --add-section .extra=extra --remove-section .comment
  edit_and_run aarch64-linux-gnu-strip --strip-all
  edit_and_run chrpath --delete
  link_crossing
  edit_and_run llvm-strip --strip-sections
}

test_version_1_is_read_in_place_and_refused_once_moved() {
  local file
  for kind in -pie -no-pie; do
    link_crossing $kind
    set_table_version program 00000001
    set_table_version libcrossing.so 00000001
    expect_every_frame_found
    for file in libcrossing.so program; do
      cp $file original
      patchelf --add-rpath "$long_path" $file
      expect_error "/$file: $lost" acs-run --env LD_LIBRARY_PATH=. ./program
      expect_error "$lost" acs-check $file
      cp original $file
    done
  done
}

test_module_without_its_note_is_refused() {
  link_crossing
  aarch64-linux-gnu-objcopy --remove-section .note.acs libcrossing.so 2>/dev/null
  expect_error "libcrossing.so: $lost" acs-run --env LD_LIBRARY_PATH=. ./program
  expect_in "$(query '.problems[]' libcrossing.so)" no-note
}

# write_entry SECTION prints an empty function with a table entry, as release 0.1.0 compiled one.
write_entry() {
  echo ".section .text.$1, \"ax\"; .globl $1; .type $1, %function; $1: .L$1:
    .section acs_frames, \"ao\", %progbits, .L$1; .p2align 2; .word .L$1 - ., 0, 0"
}

# An ordering file puts each empty function in front of a section whose entries come before its own.
test_entries_of_empty_functions_may_be_out_of_order() {
  local name
  for name in a{1..5} b{1..5} c{1..5}; do write_entry "$name"; done >empty.s
  acs-clang -c empty.s
  printf '%s\n' a{1..5} main b{1..5} _start c{1..5} __acs_module_constructor >order
  link_crossing empty.o -Wl,--symbol-ordering-file=order
  expect_equal "$(llvm-nm program | awk '$3 == "a3" || $3 == "a5" { print $1 }' | uniq | wc -l)" 1
  expect_every_frame_found
  link_crossing empty.o -Wl,--icf=all,--shuffle-sections='.text*=7'
  expect_every_frame_found
}

run_tests "$@"
