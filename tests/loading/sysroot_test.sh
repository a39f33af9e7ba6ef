#!/bin/bash
# The sysroot beside other libraries.
# shellcheck source=tests/loading/helpers.sh
source "$ACS_SOURCE/tests/loading/helpers.sh"

test_libraries_are_known_by_their_sonames() {
  acs-g++ -facs-sysroot -x c++ - -o program <<<'int main() { delete new int; }'
  cp -L "$(aarch64-linux-gnu-g++ -print-file-name=libstdc++.so.6)" renamed.so
  expect_error "renamed.so: it is not protected" acs-run --env LD_PRELOAD=./renamed.so ./program
  mkdir other
  library plain-cc other/libm.so.6 helper.c -Wl,-soname,libother.so
  expect_quiet acs-run --env LD_PRELOAD=other/libm.so.6 ./program
}

test_padding_of_the_exception_header_is_left_to_others() {
  aarch64-linux-gnu-g++ "${flags[@]}" "$here/padding.cpp" -o stock
  expect_ok ./stock
  acs-g++ -facs-sysroot "${flags[@]}" "$here/padding.cpp" -o ours
  expect_ok ./ours
}

run_tests "$@"
