#!/bin/bash
# A module is protected for as long as it is mapped, and no longer. life_cycle.c has the scenarios.
# shellcheck source=tests/loading/life_cycle.sh
source "$ACS_SOURCE/tests/loading/life_cycle.sh"
host=$built/host
plain_host=$built/plain_host
scenarios plain-cc "$plain_host" life_cycle.c

in_both_hosts() {
  expect_ok "${@:1:$#-1}" "$host" "${!#}"
  expect_ok "${@:1:$#-1}" "$plain_host" "${!#}"
}

# The scenario says ok again from a destructor.
expect_ok_at_exit() { expect_equal "$(acs-run --env "LD_LIBRARY_PATH=$built" "$@" 2>&1)" $'ok\nok'; }

test_libraries_take_turns_at_one_address() { expect_ok "$host" take_turns; }
test_libraries_take_turns_during_exit() { expect_ok_at_exit "$host" take_turns_at_exit; }

test_library_is_protected_during_its_dependencys_destructor() {
  in_both_hosts called_by_dependency
  in_both_hosts called_by_dependency_with_threads
}

test_library_stays_protected_for_other_threads_at_exit() {
  expect_ok_at_exit "$host" in_use_at_exit
  expect_ok_at_exit "$plain_host" in_use_at_exit
}

# QEMU ignores RLIMIT_AS, but can reserve a small address space.
test_closing_and_exit_need_no_memory() {
  local small=(--qemu-arg -R --qemu-arg 512M)
  library plain-cc plain_here.so plugin.c
  expect_ok "${small[@]}" "$host" close_without_memory
  in_both_hosts "${small[@]}" exit_without_memory
}

test_closing_leaves_no_mapping() {
  expect_ok "$host" no_mapping_is_left
  expect_ok "$host" one_index_is_left_with_threads
}

test_child_of_a_fork_has_a_registry_that_works() { expect_ok "$host" fork_at_any_moment; }

expect_refused() {
  expect_error "acs: cannot load ./$1: $2" acs-run --env "PLUGIN=./$1" "$host" open_named
}

test_unsorted_table_is_refused() {
  local name
  for name in second first; do
    echo ".section acs_frames, \"a\"; .p2align 2; .word $name - ., 4, 0"
  done >entries.s
  echo ".text; first: ret; second: ret" >>entries.s
  library acs-clang unsorted.so plugin.c entries.s
  expect_refused unsorted.so "its frame table is not sorted"
}

# With relocations BOLT moves the functions, and without them it rewrites each in its place.
test_code_that_bolt_has_rewritten_is_refused() {
  local relocations
  for relocations in -Wl,--emit-relocs -O2; do
    library acs-clang linked.so plugin.c $relocations
    expect_ok --env PLUGIN=./linked.so "$host" open_named
    llvm-bolt-22 linked.so -o rewritten.so --reorder-blocks=reverse >log 2>&1
    expect_refused rewritten.so "its code was rewritten after the link"
  done
}

run_tests "$@"
