#!/bin/bash
# Corruptions inside the libraries divert a stock build, and are refused on the sysroot.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# expect_stopped VIOLATION LINKS ARGUMENT...
expect_stopped() {
  local link compiler
  for link in $2; do
    expect_equal "$(acs-run "$PROGRAMS/victim.stock.$link" "${@:3}")" diverted
    for compiler in clang gcc; do
      expect_error "acs: $1" acs-run "$PROGRAMS/victim.$compiler.$link" "${@:3}"
    done
  done
}
both="dynamic static"

test_address_saved_by_qsort() { expect_stopped "broken link on return" "$both" qsort return; }
test_address_saved_by_a_stream() { expect_stopped "broken link on return" "$both" stream return; }

test_the_same_when_an_exception_leaves() {
  expect_stopped "broken link while unwinding" "$both" qsort throw
  expect_stopped "broken link while unwinding" "$both" stream throw
}

test_buffer_of_pthread_exit() {
  expect_stopped "longjmp to a buffer that was changed" "$both" exit-buffer
}

# Only a static link lets the victim come between __cxa_throw and the unwinder.
test_header_during_cxa_throw() { expect_stopped "forged exception header" static header; }

test_no_word_of_a_header_diverts() {
  local word how output
  expect_equal "$(acs-run "$PROGRAMS/header.stock.static" 12 function catching caught)" diverted
  for word in {0..13}; do
    for how in "zero inner caught" "function inner caught" "earlier inner caught" \
      "function catching caught" "earlier catching caught" "earlier inner rethrown" \
      "zero catching rethrown" "function inner dependent" "earlier catching dependent" \
      "earlier catching terminate"; do
      # shellcheck disable=SC2086 # Three arguments.
      output=$(acs-run "$PROGRAMS/header.gcc.static" "$word" $how 2>&1) || true
      [[ $output == intact || $output == "acs: forged exception header"* ]] ||
        fail "$word $how: $output"
    done
  done
}

run_tests "$@"
