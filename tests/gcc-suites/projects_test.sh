#!/bin/bash
# Real code and build systems with acs-gcc.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

test_duktape_runs_and_has_no_gap() {
  "$ACS_SOURCE/examples/duktape/run" . -O2 gcc
  expect_status 0 duk-longjmp-gcc duk-exceptions-gcc
  expect_equal "$(query '.verified.nonce > 0 and .verified.wide > 500' duk-longjmp-gcc)" true
}

test_attacks_divert_stock_gcc_and_are_stopped() {
  local output
  output=$("$ACS_SOURCE/examples/attacks/run" . gcc)
  expect_equal "$(grep -cE 'stock g(cc|\+\+) +diverted ' <<<"$output")" 2
  expect_equal "$(grep -cE 'acs-g(cc|\+\+) +stopped +acs: ' <<<"$output")" 2
}

test_googletest_has_no_gap() {
  acs-g++ "$ACS_GOOGLETEST_ARCHIVE" -o program
  expect_status 0 "$ACS_GOOGLETEST_ARCHIVE" program
  expect_equal "$(query '.verified.wide > 400' program)" true
}

test_installed_toolchain_serves_each_build_system() {
  cmake --install "$ACS_PREFIX" --prefix "$PWD/prefix" >/dev/null
  mv prefix "moved to here"
  drivers=(acs-gcc acs-g++) file_suffix=-gcc
  expect_build_systems_work "$PWD/moved to here" -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON
  expect_in "$(needed_by with-cmake/libsample.so) $(needed_by with-meson/libsample.so)" libstdc++
}

# libtool links a C++ library with -nostdlib.
test_autotools() {
  cp -r "$sample" project
  autoreconf --install project
  CC=acs-gcc CXX=acs-g++ project/configure --host=aarch64-linux-gnu --prefix="$PWD/root"
  make install
  expect_built_by "$ACS_PREFIX" root/bin/main
  expect_status 0 root/bin/main root/lib/libsample.so
}

run_tests "$@"
