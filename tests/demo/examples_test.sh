#!/bin/bash
# What scripts/demo runs once it has built the toolchain.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
examples=$ACS_SOURCE/examples

# replace COMMAND LINE puts a one-line script in the command's place.
replace() {
  mkdir -p bin
  printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
  chmod +x "bin/$1"
  PATH=$PWD/bin:$PATH
}

test_duktape_handles_errors_alike_in_each_mode() {
  "$examples/duktape/run" "a folder" -O0 wide masked nomask
  cd "a folder"
  expect_in "$(<duk-stock.txt)" "rethrown through 100 native calls: threw 101"
  expect_in "$(<duk-stock.txt)" "2,000 errors from varying depths: 1999000"
  for mode in wide masked nomask; do
    expect_equal "$(mode_of "duk-longjmp-$mode" duk_err_longjmp)" "$mode"
    expect_in "$(llvm-nm -u "duk-longjmp-$mode")" longjmp
    expect_in "$(llvm-nm -u "duk-exceptions-$mode")" __cxa_throw
    expect_not_in "$(llvm-nm -u "duk-exceptions-$mode")" longjmp
  done
}

test_duktape_fails_if_the_outputs_differ() {
  replace stock-clang true
  replace acs-clang true
  replace acs-run 'echo "$@"'
  expect_error "duk-longjmp-wide and duk-stock disagree" "$examples/duktape/run" . -O0 wide
}

test_duktape_says_where_its_source_is_missing() {
  DUKTAPE_SOURCE=/nowhere expect_error "no duktape.c in /nowhere" "$examples/duktape/run" . -O0 wide
}

test_attacks_divert_the_stock_toolchain_and_are_stopped_in_each_mode() {
  output=$("$examples/attacks/run" "a folder" wide masked nomask)
  expect_equal "$(grep -c ' diverted ' <<<"$output")" 2
  expect_equal "$(grep -c ' stopped  *acs: ' <<<"$output")" 6
}

test_attacks_fail_if_one_is_not_stopped() {
  replace acs-clang++ 'shift; exec stock-clang++ "$@"'
  expect_error "overwrite_and_throw-wide was not stopped" "$examples/attacks/run" . wide
}

test_attacks_fail_if_the_control_is_not_diverted() {
  replace stock-clang++ 'exec acs-clang++ "$@"'
  expect_error "overwrite_and_throw-stock was not diverted" "$examples/attacks/run" . wide
}

test_demo_refuses_an_unknown_mode() {
  expect_error "unknown mode 'narrow'" "$ACS_SOURCE/scripts/demo" narrow
}

run_tests "$@"
