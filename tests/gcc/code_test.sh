#!/bin/bash
# What the plugin for GCC emits.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# count_in FUNCTION PATTERN counts the matching instructions in f.o.
count_in() { instructions_of f.o "$1" | grep -cE " $2" || true; }

test_link_costs_eleven_instructions() {
  echo 'int g(void); int f(void) { return g() + 1; }' >f.c
  acs-gcc -O2 -fno-acs -c f.c
  local unprotected
  unprotected=$(count_in f .)
  acs-gcc -O2 -c f.c
  # The call after a failed check is not on the way.
  expect_equal $(($(count_in f .) - 1 - unprotected)) 11
  expect_status 0 f.o
}

test_leaf_has_an_entry_and_no_link() {
  echo 'int f(int x) { return x + 1; } void empty(void) { __builtin_unreachable(); }' >f.c
  acs-gcc -O2 -c f.c
  expect_equal "$(mode_of f.o f)" none
  expect_equal "$(query '.verified.leaf' f.o)" 2
  expect_equal "$(count_in empty brk)" 1
}

# The volatile local keeps GCC from taking the whole frame off the path.
test_path_without_a_call_makes_no_link() {
  echo 'int g(int); int f(int *p, int n) { int a = p[0] * n; volatile int kept = a;
    if (__builtin_expect(n > 0, 0)) a += g(kept); return a + kept; }' >f.c
  acs-gcc -O2 -c f.c
  expect_status 0 f.o
  local to_first_return
  to_first_return=$(instructions_of f.o f | sed -n '1,/ ret$/p')
  expect_in "$to_first_return" "stp x29, x30"
  expect_not_in "$to_first_return" pacga
  expect_equal "$(mode_of f.o f)" wide
}

test_cfi_in_assembly_ends_a_backtrace() {
  echo '#include <execinfo.h>
    __attribute__((noipa)) int depth(void) { void *at[9]; asm volatile(CFI); return backtrace(at, 9); }
    int main(void) { return depth() > 2; }' >f.c
  acs-gcc -O1 -DCFI='".cfi_undefined x30"' f.c -o ended
  acs-gcc -O1 -DCFI='""' f.c -o whole
  acs-run ./ended
  expect_error "" acs-run ./whole
}

test_no_function_ends_in_a_call() {
  echo 'void abort(void); void f(void) { abort(); }' >f.c
  acs-gcc -O2 -c f.c
  expect_in "$(instructions_of f.o f | tail -n 1)" brk
}

test_chain_replaces_pac_ret_and_keeps_bti() {
  echo 'int g(void); int f(void) { return g() + 1; }
    __attribute__((annotate("no_acs"))) int out(void) { return g() + 2; }' >f.c
  acs-gcc -O2 -march=armv8.5-a -mbranch-protection=standard -c f.c
  expect_equal "$(count_in f 'bti c') $(count_in f 'paciasp|retaa')" "1 0"
  expect_equal "$(count_in out paciasp) $(count_in out retaa)" "1 1"
}

test_pointers_to_catch_types_and_personality_are_in_relro() {
  echo 'namespace { struct Own {}; } void g();
    int f() { try { g(); } catch (int) { return 1; } catch (Own) { return 2; } return 0; }' >f.cpp
  acs-g++ -O2 -c f.cpp
  expect_equal "$(llvm-readelf -r f.o | awk '/^Relocation section/ { section = $3 }
    /R_AARCH64_ABS64.*(_ZTIi|gxx_personality)/ && section ~ /rel.ro.acs/' | wc -l)" 2
  expect_not_in "$(llvm-nm f.o)" DW.ref._ZTI
}

test_thunk_has_an_entry() {
  echo 'struct A { virtual int a(); }; struct B { virtual int b(); };
    struct C : A, B { int b() override; }; int g(); int C::b() { return g() + g(); }' >f.cpp
  acs-g++ -O0 -c f.cpp
  expect_equal "$(query '.listed, .unlisted_leaves' f.o)" "2 0"
}

test_check_reaches_its_failure_call_from_a_megabyte_away() {
  # GCC counts the lines.
  printf 'int getpid(void); int main(int count) { if (__builtin_expect(count > 1, 0)) {
    asm volatile("%s"); getpid(); return 1; } return !getpid(); }' \
    "$(yes 'nop;' | head -n 270000 | tr -d '\n')" >f.c
  acs-gcc -O2 f.c -o program
  acs-run ./program
}

test_assembly_may_change_the_architecture() {
  echo 'int g(void); int f(void) { asm(".arch armv8-a+crc"); return g() + 1; }' >f.c
  expect_quiet acs-gcc -O2 -c f.c
}

run_tests "$@"
