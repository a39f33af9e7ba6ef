#!/bin/bash
# How a violation ends a process on a real kernel, where QEMU's user mode would get in the way.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_violation_ends_a_process_whose_write_blocks_even_as_pid_1() {
  mkdir root
  cp "$ACS_PROCESS" root/process
  "$ACS_SOURCE/tests/support/on-kernel" root <<'END'
for situation in full_pipe stopped_terminal ready_but_blocking; do
  for prefix in "" "unshare --pid --fork"; do
    status=0
    $prefix /process $situation || status=$?
    echo "$prefix $situation: $status"
    [ $status = 134 ]
  done
done
END
}

test_handler_that_hangs_is_ended_even_as_pid_1() {
  mkdir root
  cp "$ACS_HANDLERS" root/handlers
  "$ACS_SOURCE/tests/support/on-kernel" root <<'END'
/handlers hang & plain=$!
status=0
unshare --pid --fork /handlers hang || status=$?
[ $status = 137 ]
wait $plain || status=$((status + $?))
[ $status = 274 ]
END
}

run_tests "$@"
