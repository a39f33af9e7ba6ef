#!/bin/bash
# What the stock compilers build and ours do not. docs/flags.md must list each by name.
# shellcheck source=tests/comparison/toolchains.sh
source "$ACS_SOURCE/tests/comparison/toolchains.sh"

# expect_listed_refusal clang|gcc NAME MESSAGE FLAG...
expect_listed_refusal() {
  [[ $1 == clang || $ACS_HAS_GCC == ON ]] || return 0
  expect_in "$(sed -n '/^### What the driver refuses/,/^### /p' "$ACS_SOURCE/docs/flags.md" |
    cut -d '|' -f 2)" "$2"
  echo 'int getpid(void); int main(void) { return !getpid(); }' >main.c
  use_toolchain stock "$1"
  "${cc[@]}" "${@:4}" main.c -o stock
  use_toolchain ours "$1"
  expect_error "$3" "${cc[@]}" "${@:4}" main.c -o ours
  [[ ! -e ours ]] || fail "output was left behind"
}

test_gold() {
  expect_listed_refusal clang -fuse-ld=gold "frame table" -fuse-ld=gold
  expect_listed_refusal gcc -fuse-ld=gold "frame table" -fuse-ld=gold
}

test_lto_with_the_other_linker() {
  local name="with the other compiler's linker"
  expect_listed_refusal clang "$name" "only lld" -flto -fuse-ld=bfd
  expect_listed_refusal gcc "$name" "only GNU ld" -flto -ffat-lto-objects -fuse-ld=lld
}

test_sanitizers() {
  local name
  for name in thread hwaddress; do
    expect_listed_refusal gcc -fsanitize=$name "not supported" -fsanitize=$name
  done
}

test_other_abi() { expect_listed_refusal gcc -mbig-endian "cannot protect" -c -mbig-endian; }

test_embedded_bitcode() {
  expect_listed_refusal clang -fembed-bitcode "without protection" -c -fembed-bitcode
}

test_both_wraps_of_the_start_code() {
  expect_listed_refusal gcc --wrap=main "cannot be used with" -Wl,--wrap=main,--wrap=__libc_start_main \
    -Wl,--defsym=__wrap_main=0,--defsym=__wrap___libc_start_main=0
}

run_tests "$@"
