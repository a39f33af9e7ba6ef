#!/bin/bash
# QEMU's user mode imitates signal frames, their trampoline and a stack's growth, and has no vDSO.
# These are Linux's.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_handlers_and_forks_on_a_real_kernel() {
  mkdir -p root/lib
  cp "$ACS_SCENARIO_FOLDER"/jump_{wide_dynamic,masked_signals,nomask_signals_static} root
  cp "$ACS_SCENARIO_FOLDER"/{libjump_foreign.so,../foreign/libforeign_lazy.so} root/lib
  cp "$ACS_SCENARIO_FOLDER/../foreign/foreign_every_instruction" root
  cp "$ACS_LIBRARIES"/lib{unwind-acs,acs-gcc_s,acs-signals}.so.1 root/lib

  "$ACS_SOURCE/tests/support/on-kernel" root <<'EOF'
expect() {
  echo "$program $1"
  "$program" "$1" 2>&1 | tee /tmp/output
  grep -q "^$2" /tmp/output
}
for program in /jump_*; do
  for scenario in out_of_nested_handlers alternate_stacks stack_overflow null_call call_to_data \
    fault_inside_setjmp out_of_printf generations_of_children chain_kept nested_handlers_return; do
    expect $scenario ok
  done
  expect returned_from_handler "acs: longjmp to a function that has returned"
  expect into_mapped_stack "acs: longjmp to another stack"
  case $program in
    *signals*) expect edited_outer_frame "acs: forged signal frame" ;;
    *) expect edited_outer_frame landed ;;
  esac
done
/foreign_every_instruction
EOF
}

run_tests "$@"
