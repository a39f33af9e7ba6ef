#!/bin/bash
# A protected plugin brings the runtime in by dlopen, where static TLS is scarce.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

tls_of() { echo $(($(llvm-readelf -lW "$ACS_LIBRARIES/$1" | awk '$1 == "TLS" { print $6 }'))); }

test_is_as_large_as_the_manual_says() {
  expect_in "$(cat "$ACS_SOURCE/docs/compatibility.md")" "$(tls_of libunwind-acs.so.1) bytes of static TLS"
  expect_equal "$(tls_of libc++abi.so.1)" 0
}

run_tests "$@"
