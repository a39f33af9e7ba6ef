#!/bin/bash
# Unprotected functions, and files that are linked in the wrong way.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

gaps='.unprotected[] | select(.gap)'

write_sources() {
  echo 'int other(int a) { return a; } int main(void) { return 0; }' >main.c
  cat >bare.c <<'END'
int other(int);
int stays_in_registers(int a) { return a + 1; }
int calls(int a) { return other(a) + 1; }
void spills(void) { __asm__ volatile("" ::: "x28"); }
END
}

test_unprotected_functions_are_listed_with_what_they_expose() {
  write_sources
  acs-clang -O2 -c main.c
  aarch64-linux-gnu-gcc -O2 -mbranch-protection=standard -c bare.c
  llvm-ar rc mixed.a main.o bare.o
  expect_status 1 mixed.a
  expect_equal "$(query "$gaps | .member, .name, .saves_x30, .spills_x28" mixed.a)" \
    "bare.o calls true false bare.o spills false true"
  expect_equal "$(query '.verified.leaf, .unlisted_leaves' mixed.a)" "2 1"
  expect_in "$(acs-check mixed.a || true)" "bare.o: calls at .text+0x"
}

test_opted_out_function_is_a_gap() {
  echo '#include <acs.h>
    int other(int); ACS_UNPROTECTED int out(int a) { return other(a) + 1; }
    int in(int a) { return other(a) + 2; }' >opted.c
  acs-clang -O2 -c opted.c
  expect_status 1 opted.o
  expect_equal "$(query "$gaps | .name" opted.o)" out
}

test_gaps_are_found_without_symbols_or_unwind_tables() {
  write_sources
  acs-clang -O2 -fno-acs -fno-asynchronous-unwind-tables -fno-unwind-tables -c bare.c
  acs-clang -O2 main.c bare.o -o app
  llvm-strip app -o stripped
  llvm-objcopy --strip-sections app headerless
  local addresses
  addresses=$(llvm-nm -n app | sed -nE 's/^0*(.*) T (calls|spills)$/0x\1/p' | xargs)
  expect_equal "$(query "$gaps | .address" stripped)" "$addresses"
  expect_equal "$(query "$gaps | .address" headerless)" "$addresses"
}

test_a_librarys_name_excuses_nothing() {
  echo 'int other(int); int frame_dummy(int a) { return other(a) + 1; }
    int __addtf3(int a) { return other(a) + 2; }' >named.c
  write_sources
  acs-clang -O2 -w -fno-acs -c named.c
  acs-clang -O2 main.c named.o -o app
  expect_equal "$(query "$gaps | .name" app)" "frame_dummy __addtf3"
}

# glibc has functions with the very same instructions.
test_trivial_function_does_not_pass_for_the_c_librarys() {
  echo 'void abort(void); void gives_up(void) { abort(); }' >trivial.c
  write_sources
  aarch64-linux-gnu-gcc -O2 -c trivial.c
  acs-clang -O2 -static trivial.o main.c -o app
  llvm-strip app -o stripped
  expect_equal "$(query "$gaps | .name" app)" gives_up
  expect_equal "$(query "$gaps | .address" stripped)" "$(query "$gaps | .address" app)"
}

test_stock_toolchains_fail() {
  local sources=(-x c "$sample/jump.c" -x none "$sample/throw.cpp" "$sample/main.cpp")
  aarch64-linux-gnu-g++ -O1 "${sources[@]}" -o gcc
  stock-clang++ -O1 -static "${sources[@]}" -o static
  llvm-strip static
  expect_status 1 gcc
  expect_equal "$(query '.unwinder, .longjmp, .relro, .problems[]' gcc)" \
    "libgcc_s libc partial no-table other-unwinder other-longjmp relro"
  expect_equal "$(query '.unwinder, .longjmp' static)" "other-built-in other-built-in"
  expect_equal "$(query '.status, .problems[]' "$ACS_PREFIX/stock/lib/libunwind.a")" "gaps no-table"
}

test_protected_objects_linked_by_another_driver() {
  build_victim victim.o -c -fPIC
  stock-clang++ -shared -Wl,-z,norelro,--no-as-needed -lunwind victim.o -o library.so
  expect_status 1 library.so
  expect_equal "$(query '.unwinder, .relro, .problems[]' library.so)" \
    "libunwind none no-note other-unwinder relro"
}

test_c_library_ahead_of_the_runtime() {
  acs-clang -O1 -fPIC -c "$sample/jump.c"
  stock-clang -shared -Wl,-z,now,-z,common-page-size=65536,--no-as-needed jump.o -lc \
    "$ACS_LIBRARIES/libunwind-acs.so.1" \
    -Wl,-u,__acs_module "$ACS_LIBRARIES/libacs-module.a" -o library.so
  expect_equal "$(query '.longjmp, .problems[]' library.so)" "libc other-longjmp"
}

test_relro_is_judged_by_the_largest_page_that_the_file_loads_with() {
  local pages
  write_sources
  for pages in 4096,4096 16384,16384 16384,4096 65536,16384; do
    stock-clang main.c -o $pages \
      "-Wl,-z,now,-z,max-page-size=${pages%,*},-z,common-page-size=${pages#*,}"
  done
  expect_equal "$(query .relro 4096,4096 16384,16384 16384,4096 65536,16384)" \
    "full full partial partial"
}

test_executable_stack() {
  write_sources
  acs-clang main.c -Wl,-z,execstack -o app
  expect_status 1 app
  expect_equal "$(query '.problems[]' app)" executable-stack
}

run_tests "$@"
