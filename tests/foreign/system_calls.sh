#!/bin/bash
# A walk within the thread's own stack makes no system call.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# Prints the calls from each first mark to the second.
calls_between_marks() {
  acs-run --qemu-arg -strace "$QUIET" "$@" 2>&1 | grep -oE '[0-9]+ [a-z_0-9]+\(' | tr -dc 'a-z_\n' |
    sed -n '/getppid/,/getpgid/p' | grep -vx futex | xargs
}

marks="getppid getpgid getppid getpgid"
test_on_the_main_stack() { expect_equal "$(calls_between_marks)" "$marks"; }
test_on_a_threads_stack() { expect_equal "$(calls_between_marks thread)" "$marks"; }

run_tests "$@"
