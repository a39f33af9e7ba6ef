#!/bin/bash
# Damages correct code and tables, and expects acs-check to blame the right function.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# The chain's instructions, from the save of x28 on. Drawing the nonce comes before that.
chain_of() {
  instructions_of "$1" "$2" | sed -n '/ st[rp] .*x28/,$p' |
    grep -E ' x28| (pacga|pacia|autia|orr x|eor x|cbnz x1[0-7]|mov x1[0-7], #0x0|mov x30|add x1[0-7], x29)'
}

test_each_instruction_of_the_chain_is_needed() {
  local mode functions function offset mutants missed
  for mode in wide masked nomask; do
    build_victim victim.o -c -facs=$mode
    expect_status 0 victim.o
    # Paths are followed alike in every mode, and a caller of setjmp has one link in all of them.
    functions=(several_exits)
    [[ $mode != wide ]] || functions+=(catches switches jumps links_late binds_cfa)
    for function in "${functions[@]}"; do
      mutants=()
      while read -r offset _; do
        mutants+=("$mode-$function-$offset.o")
        cp victim.o "${mutants[-1]}"
        poke "${mutants[-1]}" "$offset" "$nop"
      done < <(chain_of victim.o "$function")
      [[ ${#mutants[@]} -ge 6 ]] || fail "found no chain in $function"
      missed=$(query "if [.flaws[].name] | unique == [\"$function\"] then \"caught\" else .file end" \
        "${mutants[@]}")
      expect_equal "$(tr ' ' '\n' <<<"$missed" | sort -u | xargs)" caught
    done
  done
}

test_epilogue_without_its_check() {
  build_victim victim.s -S
  mutate plain '/cbnz/d' unverified-exit
  expect_in "$(acs-check mutant.o || true)" "leaves without verifying its link"
  mutate plain 's/cbnz/cbz/' unverified-exit
  mutate plain 's/cbnz\s+x/cbnz w/' unverified-exit
  mutate plain 's/(eor.*)lsr #32/\1lsr #33/' unverified-exit
  mutate plain 's/__acs_return_violation/other/' wrong-handler
}

test_check_that_memory_can_undo() {
  build_victim victim.s -S
  mutate plain 's/^\s+ret/ldur x30, [sp, #-24]; ret/' unverified-exit
  mutate plain 's/^\s+mov\s+(x1.), x28/str x28, [sp, #24]; ldr \1, [sp, #24]/' unverified-exit
  mutate plain 's/^\s+mov\s+(x1.), x28/mov x19, x28; bl other; mov \1, x19/' unverified-exit
}

test_path_around_the_check() {
  build_victim victim.s -S
  mutate plain 's/^\s+bl\s+other/&; tbz w0, #3, 1f/; s/^\s+ret/1: ret/' unverified-exit
  mutate plain 's/^\s+bl\s+other/&; cbz w0, other/' unverified-exit
  mutate plain 's/^\s+bl\s+other/&; b 1f; ret; 1:/' unreached
  mutate plain 's/^\s+bl\s+other/&; .inst 0xffffffff/' undecodable
}

test_prologue_that_is_wrong() {
  build_victim victim.s -S
  mutate plain '/orr\s+x28/d' no-prologue
  mutate plain 's/^\s+orr\s+x28/bl other; &/' unlinked-call
  mutate plain 's/^\s+str\s+x28.*/ldr x30, [sp, #8]\n&/' no-prologue
  build_victim victim.s -S -facs=masked
  mutate plain 's/^\s+eor\s+x30, x30, (x1.)/&; mov x9, \1/' mask-kept
}

test_late_link_that_is_wrong() {
  build_victim victim.s -S
  # The path without a call takes its return address, or the token, from the stack.
  mutate links_late 's/(ldp\s+x29), xzr/\1, x30/' unverified-exit
  mutate links_late 's/^\s+ldp\s+x29, xzr/ldr x28, [sp, #16]; &/' writes-x28
  # A check in mid-function is missing, so the next link would vouch for a forgery.
  mutate links_late '/ldp\s+x30, x28/,/cbnz/{/cbnz/d}' writes-x28
  # For one instruction, x30 is not the return address that the table says it is.
  mutate links_late 's/^\s+ret/mov x9, x30; mov x30, xzr; mov x30, x9; &/' wrong-row
  mutate links_late 's/^\s+mov\s+x29, sp/&; bl other/' unlinked-call
  mutate links_late 's/^\s+mov\s+x29, sp/&; ret/' wrong-frame-size
}

test_dead_code_must_be_right_for_its_row() {
  build_victim victim.s -S
  # A path is led around each late link, and so past the calls, which leaves all of that dead.
  local skip='s/^\s+cbz\s+w8, /b /'
  tolerate links_late "$skip"
  tolerate links_late 's/^\s+mov\s+x29, sp/&; b 1f; ldp x30, x28, [sp, #8]; 1:/'
  mutate plain 's/^\s+bl\s+other/&; b 1f; mov x28, x0; 1:/' unreached
  tolerate plain 's/^\s+ret/ret; ret/'
  mutate plain 's/^\s+ret/ret; ldr x30, [sp]; ret/' unreached
  # The jump table might lead there, with the frame still linked.
  mutate plain 's/^\s+ret/ret; ret/; s/^\s+bl\s+other/&; cbz w0, 1f; br x0; 1:/' unreached
}

test_code_after_a_trap() {
  build_victim victim.s -S
  tolerate plain 's/^\s+ret/cbz w0, 1f; mov x30, xzr; brk #1000; 1: ret/'
  mutate plain 's/^\s+ret/cbz w0, 1f; mov x30, xzr; brk #0xf000; 1: ret/' unverified-exit
}

test_only_the_speculation_mask_leaves_a_register_as_it_is() {
  build_victim victim.s -S -mspeculative-load-hardening
  mutate plain 's/cmp\s+sp, #0/cmp x0, #0/' writes-x28
  mutate plain 's/cmp\s+sp, #0/&; cmp w0, #1/' writes-x28
  mutate plain 's/(csetm.*)ne/\1eq/' writes-x28
  mutate plain 's/(and\s+x28, x28), x16/\1, x0/' writes-x28
  mutate plain 's/(and\s+x28), x28/\1, x0/' writes-x28
  mutate plain 's/^\s+ret/and x30, x30, x0; ret/' unverified-exit
  mutate plain '/cbnz/d' unverified-exit
}

test_link_that_does_not_bindtest_link_that_does_not_bind_the_cfa() {
  build_victim victim.s -S
  mutate binds_cfa 's/(add\s+x1., x29), #[0-9]+/\1, #0/' no-prologue
  mutate binds_cfa '/bl\s+other/,/ret/s/add\s+(x1.), x29, #[0-9]+/ldr \1, [x29, #24]/' unverified-exit
}

test_any_other_write_of_x28() {
  local instruction
  build_victim victim.s -S
  for instruction in 'mov w28, #1' 'add x28, x28, #8' 'movk x28, #1' 'ldr x28, [sp, #24]' \
    'ldp w0, w28, [x0]' 'ldr x0, [x28], #8' 'str x0, [x28, #8]!' 'stxr w28, x0, [x1]' \
    'swp x0, x28, [x1]' 'ldaddal x0, x28, [x1]' 'casp x28, x29, x0, x1, [x2]' 'fmov x28, d0' \
    'mrs x28, tpidr_el0' 'ld1 {v0.16b}, [x28], x1' 'incb x28' 'autia x28, x0' 'ld64b x22, [x0]' \
    'cpyfp [x0]!, [x1]!, x28!'; do
    mutate plain "s/^\s+bl\s+other/$instruction; &/" writes-x28
  done
  tolerate plain 's/^\s+bl\s+other/str x28, [x0]; cmp x28, #1; swp x28, x0, [x1]; ldr x0, [x28]; &/'
}

test_code_that_disagrees_with_the_table() {
  build_victim victim.s -S
  mutate plain 's/x28, \[sp, #16\]/x28, [sp, #24]/' wrong-slot
  mutate plain 's/x29, x30, \[/x30, x29, [/' wrong-slot
  mutate several_exits 's/(st[rp]\s.*)x19/\1x20/' wrong-slot
  mutate plain 's/^\s+bl\s+other/sub sp, sp, #16; &; add sp, sp, #16/' wrong-frame-size
  mutate plain 's/mov\s+x29, sp/add x29, sp, #16/' wrong-row
}

# Links `plain` into library.so, and sets `entries` and `layout` to offsets in that file.
link_victim() {
  build_victim library.so -shared -fPIC
  expect_status 0 library.so
  local size
  read -r _ entries < <(section_of library.so acs_frames)
  entries=$((0x$entries))
  size=$(llvm-nm --print-size library.so | awk '$4 == "plain" { print $2 }')
  while [[ $(peek $((entries + 4))) != $((0x$size)) ]]; do entries=$((entries + 12)); done
  layout=$((entries + 8 + $(peek $((entries + 8)))))
}

peek() { od -An -td4 -j "$1" -N4 library.so | tr -d ' '; }

# change OFFSET ADDEND... makes mutant.so, adding to the word at each offset.
change() {
  cp library.so mutant.so
  for (( ; $# > 0; )); do
    poke mutant.so "$1" "$(printf %08x $((($(peek $(($1))) + ($2)) & 0xffffffff)))"
    shift 2
  done
}

test_table_that_disagrees_with_the_code() {
  link_victim
  change "$layout" 16 && expect_flaw mutant.so plain wrong-frame-size
  change "$layout + 4" -1 && expect_flaw mutant.so plain no-prologue
  change "$layout + 4" '-1 << 24' && expect_flaw mutant.so plain wrong-slot
  change "$layout + 4" 9 && expect_flaw mutant.so plain bad-layout
  change "$entries + 8" "-$(peek $((entries + 8)))" && expect_flaw mutant.so plain unlinked-call
  change "$entries + 4" -8 && expect_flaw mutant.so plain unverified-exit
  change "$entries + 4" '1 << 24' && expect_flaw mutant.so plain bad-range
  change "$entries + 4" 4 && expect_in "$(query '.flaws[].flaw' mutant.so)" overlaps
}

test_unsorted_table() {
  link_victim
  local swaps=() field gap difference
  for field in 0 4 8; do
    gap=$((field == 4 ? 0 : 12))
    difference=$(($(peek $((entries + field + 12))) - $(peek $((entries + field))) + gap))
    swaps+=($((entries + field)) "$difference" $((entries + field + 12)) "-($difference)")
  done
  change "${swaps[@]}"
  expect_flaw mutant.so plain unsorted
}

test_failed_check_that_calls_something_else_through_the_plt() {
  build_victim victim.s -S -fPIC
  edit plain 's/__acs_return_violation/other/'
  acs-clang++ -shared mutant.o -o mutant.so
  llvm-strip mutant.so
  expect_flaw mutant.so plain wrong-handler
}

test_landing_pad_outside_the_function() {
  build_victim victim.s -S
  sed -E 's/^(\s+\.uleb128 \S+)(\s+\/\/\s+jumps to)/\1+4096\2/' victim.s >mutant.s
  acs-clang -c mutant.s
  expect_flaw mutant.o catches bad-lsda
}

test_writable_table() {
  build_victim victim.o -c
  llvm-objcopy --set-section-flags acs_layouts=alloc,data victim.o
  expect_status 1 victim.o
  expect_equal "$(query '[.flaws[].flaw] | unique[]' victim.o)" writable
}

run_tests "$@"
