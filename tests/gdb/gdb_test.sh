#!/bin/bash
# gdb on QEMU's stub. gdb_dynamic is linked with -facs-signals, and gdb_static with -facs-strict.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
here=$ACS_SOURCE/tests/gdb
layers="in_none in_nomask in_masked in_wide catch_all main"

# debug PROGRAM ACTION COMMAND... sets $output.
debug() {
  local options=(--batch --ex "set breakpoint pending on") command
  for command in "${@:3}"; do
    options+=(--ex "$command")
  done
  [[ -e $1 ]] || ln -s "$ACS_DEBUGGEES/gdb_$1" "$1"
  output=$(timeout 200 acs-run "${options[@]}" "./$1" "$2" 2>&1) || true
  echo "$output"
  expect_not_in "$output" "Python Exception"
}

# The functions in the output's backtrace, and the rows of its `acs chain`.
backtrace() { sed -En 's/^#[0-9]+ +(0x\w+ in )?(\w+|<.*>|\?\?)( \(.*)?$/\2/p' <<<"$output" | xargs; }
chain() { grep -E '^#[0-9]+ +[a-z]+ +(0x|-|\?)' <<<"$output"; }

# A saved link is the token of the next instrumented frame. gdb gets the tokens from DWARF and the
# links from the frame table, so this holds the two together. Prints how many it has compared.
count_matching_links() {
  chain | awk '$1 == "#0" { link = "" }
    $3 != "-" { if (link ~ /^0x/) { if (link "" != $3 "") bad = 1; ++count }; link = $4 }
    END { print bad ? "mismatch" : count }'
}

line_of() { grep -n "// $1\$" "$here/debuggee.cpp" | cut -d : -f 1; }

test_backtrace_and_finish_cross_every_mode() {
  for program in dynamic static; do
    debug $program return "break leaf" continue backtrace finish finish finish finish finish finish \
      continue
    expect_equal "$(backtrace)" "leaf act $layers"
    expect_equal "$(sed -n 's/^Value returned is .* = //p' <<<"$output" | xargs)" "40 40 41 42 43 44"
    expect_in "$output" "exited normally"
  done
}

test_catch_throw_and_catch_catch() {
  debug dynamic throw "catch throw" "catch catch" continue backtrace continue backtrace continue
  expect_equal "$(backtrace)" "__cxa_throw leave act $layers __cxa_begin_catch catch_all main"
  expect_in "$output" "exited normally"
  debug static throw "catch throw" continue backtrace
  expect_equal "$(backtrace)" "__cxa_throw leave act $layers"
}

test_chain_lists_modes_and_links_through_a_signal() {
  debug dynamic signal "handle SIGUSR1 nostop noprint pass" "break leaf" continue "acs chain"
  expect_in "$(chain | awk '{ print $2 }' | uniq | xargs)" \
    "leaf wide signal kernel none wide none nomask masked wide nonce root wide none"
  expect_in "$(chain | awk '{ print $5 }' | xargs)" "kill act $layers acs_call_seeded"
  expect_equal "$(count_matching_links)" 9
}

test_chain_is_right_at_every_instruction() {
  debug static return "source $here/step.gdb"
  stops=$(grep -c '^Frame ' <<<"$output")
  [[ $stops -gt 40 ]] || fail "only $stops instructions"
  expect_equal "$(chain | grep -c ' main$')" "$stops"
  [[ $(count_matching_links) -gt $stops ]] || fail "links: $(count_matching_links)"
}

test_chain_needs_no_symbols() {
  llvm-strip "$ACS_DEBUGGEES/gdb_static" -o stripped
  debug stripped abort continue "acs chain"
  expect_in "$(chain | awk '{ print $2 }' | xargs)" "wide none nomask masked wide wide nonce"
}

test_violation_selects_the_broken_one_of_a_recursion() {
  for run in "dynamic broken" "dynamic jump" "static verify"; do
    debug "${run% *}" "${run#* }" continue "print own_level" "frame 0" "acs violation" "print own_level"
    expect_in "$output" "acs: broken link while unwinding"
    expect_in "$output" "\$1 = 3"
    expect_in "$output" "\$2 = 3"
  done
}

# expect_violation_in PROGRAM ACTION MESSAGE FUNCTION
expect_violation_in() {
  debug "$1" "$2" continue 'python print("selected", gdb.selected_frame().name())' "acs chain"
  expect_in "$output" "acs: $3"
  expect_in "$output" "selected $4"
}

test_violation_selects_the_frame_of_each_kind() {
  expect_violation_in dynamic spoil "broken link on return" spoil_and_return
  expect_violation_in dynamic expired "longjmp to a function that has returned" leave
  expect_violation_in static throw "uninstrumented frame" in_none
}

test_violation_is_found_in_a_core_file() {
  debug static jump continue "generate-core-file core"
  output=$(gdb-multiarch -q -batch -x "$ACS_PREFIX/share/acs/acs-gdb.py" -ex "acs violation" \
    -ex "print own_level" static core 2>&1)
  expect_in "$output" "\$1 = 3"
}

test_ordinary_abort_is_no_violation() {
  debug dynamic abort continue "acs violation" "acs violation now" "acs chain many" "acs chain 2"
  expect_not_in "$output" "The violation"
  expect_in "$output" "No violation is on record."
  expect_in "$output" "This command takes no argument."
  expect_in "$output" "Expected a number of frames, not 'many'."
  expect_equal "$(chain | wc -l)" 2
}

test_commands_need_a_stack() {
  expect_error "The program has no stack" \
    gdb-multiarch -q -batch -x "$ACS_PREFIX/share/acs/acs-gdb.py" -ex "acs chain"
}

# expect_symbolized PROGRAM ACTION FUNCTION PLACE
expect_symbolized() {
  local line
  line=$(acs-run "$1" "$2" 2>&1) || true
  [[ $line =~ frame\ [0-9]+,\ (.*)\+(0x[0-9a-f]+) ]] || fail "no module and offset in: $line"
  expect_in "$(llvm-symbolizer --basenames --obj="${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}" | xargs)" \
    "$3 $4:"
}

test_module_and_offset_go_into_llvm_symbolizer() {
  for program in "$ACS_DEBUGGEES"/gdb_{dynamic,static}; do
    expect_symbolized "$program" jump recurse "debuggee.cpp:$(line_of "the recursion")"
  done
  expect_symbolized "$ACS_DEBUGGEES/gdb_dynamic" expired leave "debuggee.cpp:$(line_of "the jump")"
  # This one is in a shared library.
  expect_symbolized "$ACS_DEBUGGEES/gdb_strict" throw in_none layer.c:4
}

run_tests "$@"
