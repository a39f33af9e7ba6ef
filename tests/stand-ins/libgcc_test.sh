#!/bin/bash
# Our libgcc_s.so.1 beside GCC's, apart from the unwinder. ACS_HELPERS prints what one computes.
# GCC's is the cross compiler's, or with ACS_NEWER that of Debian 13 or of the suite ACS_SUITE.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

exports_of() { llvm-nm -D --defined-only "$@" | awk '$2 ~ /[TW]/ { print $3 }' | sort -u; }
versions_of() { llvm-readelf -V "$1" | awk '/Rev:/ { print $NF }' | sort; }

run=(acs-run --env LD_DEBUG=libs)
gcc_library=$(aarch64-linux-gnu-gcc -print-file-name=libgcc_s.so.1)
if [[ -n ${ACS_NEWER-} ]]; then
  : "${ACS_SUITE:=trixie}"
  # shellcheck source=tests/support/use-qemu.sh
  source "$ACS_SOURCE/tests/support/use-qemu.sh"
  # Under QEMU 7.2, GCC 14's own heap trampolines crash.
  use_qemu_of trixie
  fetch_system "$ACS_SUITE" libraries
  sysroot=$ACS_PREFIX/systems/$ACS_SUITE/sysroot
  gcc_library=$sysroot/usr/lib/aarch64-linux-gnu/libgcc_s.so.1
  run+=(--sysroot "$sysroot")
fi

test_has_every_symbol_and_version() {
  exports_of "$gcc_library" >theirs
  expect_in "$(cat theirs)" __addtf3@@GCC_3.0
  exports_of "$ACS_LIBRARIES"/{libgcc_s,libunwind-acs}.so.1 >ours
  expect_equal "$(comm -23 theirs ours)" ""
  versions_of "$gcc_library" >theirs
  versions_of "$ACS_LIBRARIES/libgcc_s.so.1" >ours
  expect_equal "$(comm -23 theirs ours)" ""
}

test_computes_what_gccs_does() {
  "${run[@]}" "$ACS_HELPERS" >theirs 2>loaded
  expect_not_in "$(grep 'init:' loaded)" "$ACS_LIBRARIES"
  "${run[@]}" --env "LD_LIBRARY_PATH=$ACS_LIBRARIES" "$ACS_HELPERS" >ours 2>loaded
  expect_in "$(grep 'init:.*libunwind-acs' loaded)" "$ACS_LIBRARIES"
  diff theirs ours
}

run_tests "$@"
