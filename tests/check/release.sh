#!/bin/bash
# What a file's notes say of the link that made it.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

compile() { acs-clang -O2 -fPIC -c -x c - -o main.o <<<'int main(void) { return 0; }'; }

test_release_that_linked_a_file_is_the_projects_version() {
  local version
  version=$(acs-check --version | awk '{ print $NF }')
  compile
  acs-clang -s main.o -o dynamic
  acs-clang -static -Wl,--gc-sections main.o -o static
  acs-clang -shared main.o -o library.so
  stock-clang main.o -o stock
  expect_equal "$(query .release dynamic static library.so stock main.o)" \
    "$version $version $version null null"
  expect_in "$(acs-check dynamic)" "linked by release: $version"
}

# link_with_policy OUTPUT BITS
link_with_policy() {
  acs-clang main.o -x assembler - -o "$1" <<<".section .note.acs, \"a\", %note
    .p2align 2; .word 4, 4, 2; .asciz \"ACS\"; .word $2"
}

test_abort_handler_is_a_policy_and_report_only_is_a_gap() {
  compile
  link_with_policy aborts 32
  link_with_policy falls-back 128
  link_with_policy canary 64
  expect_status 0 aborts falls-back
  expect_equal "$(query '.policies[]' falls-back)" fallback
  expect_in "$(acs-check aborts)" "policy: -facs-violation=abort"
  expect_status 1 canary
  expect_equal "$(query '.policies[], .problems[]' canary)" "report-only report-only"
}

run_tests "$@"
