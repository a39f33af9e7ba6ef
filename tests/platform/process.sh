#!/bin/bash
# What must hold of a whole process. process.c has the situations.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"
process=$ACS_PROGRAMS/platform_process
aborted=134

test_violation_ends_the_process_whatever_stderr_is() {
  local situation status
  for situation in full_pipe full_socket pipe_without_reader stopped_terminal; do
    status=0
    timeout --signal=KILL 20 acs-run "$process" $situation >out || status=$?
    expect_equal "$situation $status $(cat out)" "$situation $aborted "
  done
}

test_threads_and_handlers_outlive_a_change_of_keys() {
  expect_quiet acs-run "$process" new_keys
  expect_quiet acs-run "${process}_static" new_keys
}

test_record_of_a_handler_cannot_be_replaced() {
  expect_equal "$(acs-run "$process" replaced_own_record | xargs)" "writable record diverted"
  expect_equal "$(acs-run "$process" replaced_handler)" "read-only record"
  expect_equal "$(acs-run "${process}_static" replaced_handler)" "read-only record"
}

test_relro_is_read_only_at_every_page_size() {
  local size program
  for size in 4096 16384 65536; do
    use_page_size $size
    for program in "$process" "${process}_static"; do
      expect_equal "$(acs-run "$program" relro)" "pages of $size bytes"
    done
  done
}

test_relro_padded_for_small_pages_is_a_gap_that_the_runtime_closes() {
  local link=(stock-clang "$ACS_OBJECT" "-Wl,-z,now,-z,common-page-size=4096,-rpath,$ACS_LIBRARIES"
    "$ACS_LIBRARIES/libunwind-acs.so.1" --unwindlib=none)
  use_page_size 65536
  "${link[@]}" -o unregistered
  expect_in "$(acs-run ./unregistered relro)" "writable RELRO in ''"
  "${link[@]}" -Wl,-u,__acs_module "$ACS_LIBRARIES/libacs-module.a" -o registered
  expect_equal "$(acs-run ./registered relro)" "pages of 65536 bytes"
  expect_equal "$(query '.relro, .problems[]' registered)" "partial relro"
}

test_reseeding_takes_no_link_kind_from_its_list() {
  local race=$ACS_PROGRAMS/platform_reseed_race
  local output strike
  expect_equal "$(acs-run "$race" nothing | xargs)" "striking at nothing signed anew"
  for strike in return outside kind; do
    output=$(acs-run "$race" $strike 2>&1 || true)
    expect_in "$output" "acs: broken link while unwinding"
    expect_not_in "$output" "signed anew"
  done
  expect_in "$output" "changed the list"
}

run_tests "$@"
