#!/bin/bash
# What GCC cannot protect is a compile error that names the cause.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# expect_refused CAUSE SOURCE [FLAG...]: only the protection stands in the way.
expect_refused() {
  echo "void g(void); $2" >f.c
  LC_ALL=C expect_error "acs: cannot protect 'f': $1" acs-gcc -O2 "${@:3}" -c f.c
  [[ ! -e f.o ]] || fail "an object was left behind"
  acs-gcc -O2 -w -fno-acs "${@:3}" -c f.c -o unprotected.o
}

calls_g='void f(void) { g(); g(); }'
writes_x28='void f(void) { asm volatile("mov x28, x0" ::: "x28"); }'

test_assembly_that_writes_x28() {
  local statement
  for statement in '"" ::: "x28"' '"nop; 1: MOV W28, #1"' '"ldr %0, [x28], #8" :: "r"(0L)'; do
    expect_refused "inline assembly writes x28" "void f(void) { asm volatile($statement); }"
  done
}

test_assembly_that_only_reads_x28_is_accepted() {
  echo 'long f(void) { register long x asm("x28"); asm("cmp x28, #28" :: "r"(x)); return x; }' >f.c
  expect_quiet acs-gcc -O2 -c f.c
}

test_cfi_in_assembly_that_cannot_be_obeyed() {
  expect_refused "the unwinder cannot obey '.cfi_offset x30'" \
    'void f(void) { asm volatile(".cfi_offset x30, -8"); g(); g(); }'
}

test_register_variables_in_x28() {
  expect_refused "a register variable needs x28" \
    'void f(void) { register long x asm("x28") = 1; asm volatile("" :: "r"(x)); }'
  expect_refused "a global register variable takes x28" "register long x asm(\"x28\"); $calls_g"
}

test_flags_that_change_the_role_of_x28() {
  expect_refused "-ffixed-x28" "$calls_g" -ffixed-x28
  expect_refused "-ffixed-x28 or -fcall-used-x28" "$calls_g" -fcall-used-x28
}

test_too_few_scratch_registers() {
  expect_refused "no register is left free" "$calls_g" -ffixed-x{9..16}
}

test_nonlocal_goto() {
  expect_refused "a nonlocal goto or __builtin_longjmp leaves frames" \
    'void h(void) { __label__ out; __attribute__((noinline)) void f(void) { goto out; } f(); out: g(); }'
  expect_refused "a nonlocal goto or __builtin_longjmp leaves frames" \
    'void f(void **buffer) { __builtin_longjmp(buffer, 1); }'
  expect_refused "a nonlocal goto or __builtin_longjmp would enter it" \
    'void f(void **buffer) { if (!__builtin_setjmp(buffer)) g(); }'
}

test_builtin_eh_return() {
  expect_refused "__builtin_eh_return" 'void f(long size, void *pad) { __builtin_eh_return(size, pad); }'
}

test_frame_in_a_function_that_must_keep_to_registers() {
  expect_refused "it must keep its values in registers" \
    "__attribute__((annotate(\"acs_registers_only\"))) $calls_g"
}

test_error_names_the_line_and_the_way_out() {
  printf '\n%s\n' "$writes_x28" >f.c
  expect_error "f.c:2:" acs-gcc -c f.c
  expect_error 'annotate("no_acs")' acs-gcc -c f.c
}

test_error_stops_a_link_with_lto() {
  echo "$writes_x28 int main(void) { f(); }" >f.c
  expect_error "inline assembly writes x28" acs-gcc -O2 -flto f.c -o f
  [[ ! -e f ]] || fail "a program was left behind"
}

# The driver refuses these itself. A build that loads the plugin by hand must not get further.
test_plugin_by_hand() {
  local gcc=(aarch64-linux-gnu-gcc "-fplugin=$ACS_PREFIX/lib/acs/acs_gcc.so" -c f.c)
  echo 'void f(void) {}' >f.c
  expect_quiet "${gcc[@]}"
  expect_error "ILP32 or a big-endian target" "${gcc[@]}" -mbig-endian
  expect_error "acs: unknown option" "${gcc[@]}" -fplugin-arg-acs_gcc-narrow
}

run_tests "$@"
