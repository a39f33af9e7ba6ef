#!/bin/bash
# Ten times the work must take ten times the instructions and aliases, not a hundred.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"
use_qemu_7

# cost WORK COUNT prints the instructions and the aliases.
cost() { acs-run --qemu-arg -plugin --qemu-arg "$ACS_COUNTER" "$PROGRAM" "$@" | cut -d' ' -f2 | xargs; }

# expect_linear WORK COUNT
expect_linear() {
  local few many
  read -ra few <<<"$(cost "$1" "$2")"
  read -ra many <<<"$(cost "$1" $((10 * $2)))"
  ((few[0] > 0 && few[1] > 0 && many[0] <= 12 * few[0] && many[1] <= 11 * few[1])) ||
    fail "$1: from ${few[*]} to ${many[*]}"
}

test_rounds_in_one_activation() { expect_linear rounds 200; }
test_jumps_to_a_buffer_of_middle_age() { expect_linear middle 200; }
test_one_jump_across_many_activations() { expect_linear across 200; }
test_one_jump_across_many_generations() { expect_linear nested 30; }

test_aliases_of_ended_activations_are_dropped() {
  local figures
  read -ra figures <<<"$(cost calls 1000)"
  # One for the last call, and one for each generation in which main may have set a buffer.
  ((figures[1] > 0 && figures[1] <= 1001)) || fail "${figures[1]} aliases"
}

run_tests "$@"
