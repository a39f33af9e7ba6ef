#!/bin/bash
# What weakens a file in ways that no one function shows.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

test_bound_jumps_are_reported_wherever_they_were_asked_for() {
  local bound=-facs-longjmp=bound
  acs-clang -O2 -fPIC -c -x c - -o main.o <<<'void leave(void *); int main(void) { leave(0); }'
  echo '#include <setjmp.h>
    void leave(jmp_buf target) { longjmp(target, 1); }' >call.c
  echo '#include <setjmp.h>
    void (*volatile jump)(jmp_buf, int); void leave(jmp_buf target) { jump = longjmp; }' >pointer.c
  acs-clang -O2 -fPIC -c call.c -o fresh.o
  acs-clang -O2 -fPIC -c $bound call.c pointer.c
  acs-clang -shared $bound fresh.o -o at-link.so
  acs-clang main.o call.o -o dynamic
  acs-clang -static -s main.o call.o -o static
  acs-clang -static-pie main.o pointer.o -o by-pointer
  expect_equal "$(query '.bound_jumps, .policies[]' call.o at-link.so dynamic static by-pointer)" \
    "$(printf 'own longjmp=bound %.0s' {1..5} | xargs)"
  expect_in "$(acs-check at-link.so)" "policy: -facs-longjmp=bound, for jumps of its own"

  acs-clang -static -s main.o fresh.o -o fresh
  acs-clang $bound main.o fresh.o -o process
  expect_equal "$(query .bound_jumps fresh.o fresh "$ACS_LIBRARIES/libunwind-acs.so.1" process)" \
    "none none none process"
}

test_code_in_data_is_a_gap() {
  acs-clang -c -x assembler - -o hidden.o <<<'.section .rodata; .globl hidden
    .type hidden, %function; hidden: .cfi_startproc; stp x29, x30, [sp, #-16]!; ret; .cfi_endproc'
  acs-clang -O2 -c -x c - -o main.o <<<'int main(void) { return 0; }'
  acs-clang main.o hidden.o -Wl,--no-rosegment -o app
  llvm-strip app -o stripped
  expect_status 1 app
  expect_equal "$(query '.problems[], .in_data[].name' app stripped)" \
    "code-in-data hidden code-in-data null"
  expect_equal "$(query '.in_data[] | .section, .name' hidden.o)" ".rodata hidden"
}

test_table_is_stale_after_bolt() {
  build_sample app -Wl,--emit-relocs
  llvm-bolt app -o reordered --reorder-blocks=reverse
  llvm-bolt app -o copied
  llvm-objcopy --strip-sections copied headerless
  expect_status 0 app
  expect_equal "$(query 'any(.problems[]; . == "stale-table")' reordered copied headerless)" \
    "true true true"
}

test_lost_bti_is_named() {
  acs-clang -O2 -fPIC -c -x c - -o plain.o <<<'int main(void) { return 0; }'
  acs-clang -O2 -fPIC -c -x c - -o padded.o -mbranch-protection=bti <<<'int main(void) { return 0; }'
  acs-clang -c -x assembler - -o unmarked.o <<<'other: ret'
  acs-clang -shared -nostartfiles padded.o -o on.so
  acs-clang -shared -nostartfiles padded.o unmarked.o -o lost.so
  acs-clang -s padded.o unmarked.o -o lost
  acs-clang -static padded.o unmarked.o -o lost-static
  acs-clang plain.o -o off
  expect_equal "$(query .bti on.so lost.so lost lost-static off)" "on lost lost lost off"
  expect_in "$(acs-check lost)" "BTI: lost"
}

test_library_with_a_private_unwinder_is_named() {
  echo 'void call(void); void undo(int *);
    void through(void) { __attribute__((cleanup(undo))) int guard; call(); }' >through.c
  aarch64-linux-gnu-gcc -O2 -fexceptions -fPIC -c through.c
  aarch64-linux-gnu-gcc -shared -static-libgcc through.o -o private.so
  llvm-strip private.so -o stripped.so
  stock-clang -shared -s through.o --unwindlib=none "$ACS_PREFIX/stock/lib/libunwind.a" \
    -Wl,--exclude-libs,ALL -o llvm.so
  aarch64-linux-gnu-gcc -shared -shared-libgcc through.o -o shared.so
  expect_equal "$(query 'any(.problems[]; . == "private-unwinder")' private.so stripped.so llvm.so \
    shared.so "$(aarch64-linux-gnu-gcc -print-file-name=libgcc_s.so.1)")" "true true true false false"
}

run_tests "$@"
