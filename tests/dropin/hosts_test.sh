#!/bin/bash
# Protected libraries in unprotected programs and the reverse, and what is verified in each.
# shellcheck source=tests/dropin/compare.sh
source "$(dirname "$0")/compare.sh"

options=()

# host PROGRAM LIBRARY ACTION... prints the outcome on one line. host.cpp has the actions.
host() {
  outcome_of "${options[@]}" "$PROGRAMS/dropin_host_$1" "$PROGRAMS/libdropin_library_$2.so" \
    "${@:3}" | paste -sd,
}

# expect_works PROGRAM LIBRARY UNWINDER
expect_works() {
  expect_equal "$(host "$1" "$2" unwinder inside)" "$3,destroyed,caught 42,exit status 0"
  expect_equal "$(host "$1" "$2" trace unload)" \
    "destroyed,destroyed,2 frames deeper,2 caught while loading and unloading,exit status 0"
  [[ $1 == c ]] || expect_equal "$(host "$1" "$2" across)" \
    "destroyed,library caught 7,destroyed,program caught 42,exit status 0"
}

expect_thread_exit_works() { expect_equal "$(host "$1" "$2" exit)" "destroyed,exit status 0"; }

expect_returns_verified() {
  expect_in "$(host "$1" "$2" broken-return)" "acs: broken link on return"
}

expect_throws_verified() {
  expect_in "$(host "$1" "$2" broken-throw)" "acs: broken link while unwinding"
}

expect_throws_unverified() {
  expect_equal "$(host "$1" "$2" broken-throw)" "unnoticed 42,exit status 0"
}

test_stock_toolchain_notices_no_broken_link() {
  expect_works gcc gcc libgcc_s.so.1
  expect_throws_unverified gcc gcc
  expect_equal "$(host gcc gcc broken-return)" "unnoticed,exit status 0"
}

test_protected_library_brings_our_unwinder_to_a_c_program() {
  local library
  for library in libcxx libstdcxx; do
    expect_works c $library libunwind-acs.so.1
    expect_thread_exit_works c $library
    expect_returns_verified c $library
    expect_throws_verified c $library
  done
}

test_protected_library_uses_the_unwinder_of_a_gcc_program() {
  local library
  for library in libcxx libstdcxx; do
    expect_works gcc $library libgcc_s.so.1
    expect_thread_exit_works gcc $library
    expect_returns_verified gcc $library
    expect_throws_unverified gcc $library
  done
}

test_protected_library_uses_the_unwinder_of_an_llvm_program() {
  expect_works llvm libcxx libunwind.so.1
  expect_returns_verified llvm libcxx
  expect_throws_unverified llvm libcxx
}

# LLVM's unwinder has no personality for C, so it calls ours, which must call it back.
test_cleanup_of_a_protected_c_library_runs_under_the_unwinder_of_an_llvm_program() {
  cat >library.c <<'EOF'
#include <stdio.h>
static void say(const char **text) { puts(*text); }
void guard(void (*function)(void)) {
  __attribute__((cleanup(say))) const char *text = "cleaned up";
  function();
}
EOF
  cat >main.cpp <<'EOF'
extern "C" void guard(void (*function)());
int main() try { guard([] { throw 7; }); } catch (int value) { return value; }
EOF
  acs-clang -fexceptions -fPIC -shared library.c -o library.so
  stock-clang++ main.cpp ./library.so -o main
  expect_equal "$(outcome_of ./main | paste -sd,)" "cleaned up,exit status 7"
}

test_protected_library_is_verified_with_our_unwinder_preloaded() {
  local program
  options=(--env "LD_PRELOAD=$ACS_LIBRARIES/libgcc_s.so.1:$ACS_LIBRARIES/libunwind-acs.so.1")
  for program in gcc llvm; do
    expect_works $program libcxx libunwind-acs.so.1
    expect_thread_exit_works $program libcxx
    expect_throws_verified $program libcxx
  done
}

test_second_unwinder_is_named_instead_of_losing_destructors() {
  options=(--env "LD_PRELOAD=$ACS_LIBRARIES/libunwind-acs.so.1")
  expect_in "$(host gcc gcc exit)" "acs: a second unwinder is at work"
}

test_unprotected_library_works_in_a_protected_program() {
  local library
  for library in gcc llvm; do
    expect_works acs $library libunwind-acs.so.1
    expect_thread_exit_works acs $library
    expect_throws_unverified acs $library
  done
}

test_unprotected_program_runs_with_our_libraries_in_place_of_its_own() {
  local toolchain
  options=(--env "LD_LIBRARY_PATH=$ACS_LIBRARIES")
  for toolchain in gcc llvm; do
    expect_works $toolchain $toolchain libunwind-acs.so.1
    expect_thread_exit_works $toolchain $toolchain
  done
}

# With either, the stock libc++ stays.
test_our_libunwind_or_libcxxabi_alone_cures_llvms_crash_in_thread_exit() {
  local library
  expect_in "$(host llvm llvm exit)" "exit status 139"
  for library in libunwind.so.1 libc++abi.so.1; do
    options=(--env "LD_PRELOAD=$ACS_LIBRARIES/$library")
    expect_works llvm llvm libunwind-acs.so.1
    expect_thread_exit_works llvm llvm
  done
}

run_tests "$@"
