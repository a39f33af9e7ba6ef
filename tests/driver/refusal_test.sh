#!/bin/bash
# What cannot be protected is an error that names the cause, and leaves no output.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# expect_refusal MESSAGE FLAG...
expect_refusal() {
  [[ -e f.c ]] || echo 'int main(void) { return 0; }' >f.c
  expect_error "$1" acs-clang f.c -o out "${@:2}"
  [[ ! -e out ]] || fail "output was left behind"
}

test_unknown_mode() {
  expect_refusal "unknown value 'full' in '-facs=full'; expected wide, masked or nomask" -facs=full
  expect_refusal "unknown value '' in '-facs='" -facs=
}

test_unknown_longjmp_rule() { expect_refusal "expected fresh or bound" -facs-longjmp=any; }

test_misspelt_flag() { expect_refusal "unknown flag '-facs-strikt'" -facs-strikt; }

test_unknown_unwinder() { expect_refusal "expected libunwind-acs" --unwindlib=libunwind-asc; }

test_unknown_cxx_library() { expect_refusal "expected libc++ or libstdc++" -stdlib=stlport; }

test_another_target() {
  for target in x86_64-linux-gnu aarch64_be-linux-gnu aarch64-linux-musl aarch64-linux-android \
    aarch64-linux-gnu_ilp32 arm64-apple-macos aarch64-none-elf; do
    expect_refusal "cannot protect code for target '$target'" -c --target=$target
  done
  expect_refusal "target 'riscv64-linux-gnu'" -c -target riscv64-linux-gnu
}

test_flag_that_changes_the_target() {
  for flag in -m32 -mbig-endian -mabi=ilp32; do
    expect_refusal "cannot protect code built with '$flag'" -c $flag
  done
}

test_inline_assembly_that_writes_x28() {
  echo 'void g(void); void f(void) { __asm__ volatile("mov x28, xzr" ::: "x28"); g(); }' >f.c
  expect_refusal x28 -c -w
}

test_linker_that_may_reorder_the_table() {
  for flag in -fuse-ld=gold -fuse-ld=mold --ld-path=/usr/bin/ld.gold; do
    expect_refusal "frame table" $flag
  done
}

test_lto_without_the_plugin() { expect_refusal "only lld loads the plugin" -flto -fuse-ld=bfd; }

test_strict_with_libstdcxx() { expect_refusal __cxa_throw -facs-strict -stdlib=libstdc++; }

test_sysroot_with_libcxx() { expect_refusal "library is libstdc++" -stdlib=libc++ -facs-sysroot; }

test_sysroot_that_is_not_built() {
  mkdir bin
  cp "$ACS_PREFIX/bin/acs-clang" bin
  PATH=$PWD/bin:$PATH expect_refusal "run scripts/sysroot" -facs-sysroot
}

test_second_unwinder_in_a_shared_library() { expect_refusal "one unwinder" -shared -static; }

test_sanitizers_with_a_setjmp_of_their_own() {
  expect_refusal "-fsanitize=thread is not supported" -fsanitize=undefined,thread
  expect_refusal "-fsanitize=hwaddress is not supported" -fsanitize=hwaddress -fno-sanitize=address
  expect_quiet acs-clang -c f.c -fsanitize=thread -fno-sanitize=all
}

test_missing_value() { expect_refusal "argument to '-I' is missing" -I; }

test_response_file_that_includes_itself() {
  echo @second >first
  echo @./first >second
  expect_refusal "response file './first' includes itself" @first
}

test_response_file_that_is_not_text() {
  printf -- '-\0c\0' >utf16
  expect_refusal "'utf16' holds a NUL byte" @utf16
  mkdir folder
  expect_refusal "response file 'folder': Is a directory" @folder
}

test_missing_response_file() { expect_refusal "no such file or directory: '@absent'" @absent; }

run_tests "$@"
