#!/bin/bash
# Our libgcc_s.so.1 beside GCC's, apart from the unwinder.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

exports_of() { llvm-nm -D --defined-only "$@" | awk '$2 ~ /[TW]/ { print $3 }' | sort -u; }
versions_of() { llvm-readelf -V "$1" | awk '/Rev:/ { print $NF }' | sort; }
gcc_library=$(aarch64-linux-gnu-gcc -print-file-name=libgcc_s.so.1)

test_has_every_symbol_and_version() {
  exports_of "$gcc_library" >theirs
  expect_in "$(cat theirs)" __addtf3@@GCC_3.0
  exports_of "$ACS_LIBRARIES"/{libgcc_s,libunwind-acs}.so.1 >ours
  expect_equal "$(comm -23 theirs ours)" ""
  expect_equal "$(versions_of "$ACS_LIBRARIES/libgcc_s.so.1")" "$(versions_of "$gcc_library")"
}

test_computes_what_gccs_does() {
  acs-run --env LD_DEBUG=libs "$ACS_ARITHMETIC" >theirs 2>loaded
  expect_not_in "$(grep 'init:.*libgcc_s' loaded)" "$ACS_LIBRARIES"
  acs-run --env LD_DEBUG=libs --env "LD_LIBRARY_PATH=$ACS_LIBRARIES" "$ACS_ARITHMETIC" >ours 2>loaded
  expect_in "$(grep 'init:.*libgcc_s' loaded)" "$ACS_LIBRARIES"
  diff theirs ours
}

run_tests "$@"
