#!/bin/bash
# Holds the manual's list of system calls to the runtime's code, and to what it is seen to do.
# shellcheck source=tests/recipes/page.sh
source "$ACS_SOURCE/tests/recipes/page.sh"

# listed_for TEXT prints the calls of the events whose names contain TEXT.
listed_for() {
  section seccomp | awk -F '|' -v text="$1" 'index($2, text) && $3 ~ /`/ { print $3 }' |
    grep -oE '[a-z_0-9]+' | sort -u
}

# Prints each system call's name and number.
system_calls() {
  acs-clang -E -dM -include sys/syscall.h -x c /dev/null >macros
  awk '$2 ~ /^SYS_/ { print substr($2, 5) }' macros | sed 's/.*/& SYS_&/' |
    acs-clang -E -P -include sys/syscall.h -x c - | grep -E '^[a-z_0-9]+ [0-9]+$' | sort
}

# The runtime makes a call by its number, or through the C library's function of the same name.
test_list_is_what_the_code_can_call() {
  local in_code
  in_code=$({
    grep -rhoE '\b(SYS|__NR)_[a-z_0-9]+' "$ACS_SOURCE"/{libunwind-acs,jmp,libcxxabi-patches} |
      sed -E 's/^(SYS|__NR)_//'
    llvm-nm --dynamic --undefined-only -j "$ACS_LIBRARIES"/lib{unwind-acs,acs-signals}.so.1 |
      sed 's/@.*//' | grep -Fxf <(system_calls | cut -d ' ' -f 1)
  } | sort -u)
  expect_equal "$(listed_for ' ' | xargs)" "$(xargs <<<"$in_code")"
}

# calls_of PROGRAM EVENT prints the calls from the mark on, or all of them for the event "nothing".
# How often the heap grows and a thread waits is left to chance.
calls_of() {
  local from=/getppid/
  [[ $2 != nothing ]] || from=1
  acs-run --env "LIBRARY=$ACS_PROGRAMS/librecipes_$1_plugin.so" --qemu-arg -strace \
    "$ACS_PROGRAMS/recipes_$1" "$2" 2>trace || [[ $2 == violation ]]
  grep -oE '[0-9]+ [a-z_0-9]+\(' trace | tr -d '(' | cut -d ' ' -f 2 | sed -n "$from,\$p" |
    grep -vxE 'brk|futex' | sort
}

# expect_listed TEXT EVENT SOME [VARIANT]: what the event calls more often than it does in GCC's
# build is listed under TEXT, and includes SOME.
expect_listed() {
  calls_of "events${4-}" "$2" >ours
  calls_of "events_control${4-}" "$2" >stock
  comm -23 ours stock | sort -u >added
  expect_equal "$(comm -23 added <(listed_for "$1") | xargs)" ""
  expect_in "$(xargs <added)" "$3"
}

test_start_up() { expect_listed Start-up nothing getrandom _static; }
test_dlopen() { expect_listed dlopen dlopen mremap; }
test_exit() { expect_listed exit exit ""; }
test_thread() { expect_listed thread thread getrandom; }
test_fork() { expect_listed fork fork getrandom; }
test_unwinding() { expect_listed throw throw ""; }
test_unwinding_on_a_fiber() { expect_listed throw fiber rt_sigprocmask; }
test_registration() { expect_listed register register getpid; }
test_sigaction() { expect_listed sigaction sigaction mremap; }
test_violation() { expect_listed violation violation tkill; }

numbers_of() { system_calls | grep -wFf <(printf '%s\n' getppid exit_group "$@") | cut -d ' ' -f 2 | xargs; }

# QEMU's user mode has no seccomp. 159 is the status of a death by SIGSYS, and 134 by SIGABRT.
test_filters_on_a_real_kernel() {
  mkdir -p root/ours
  cp "$ACS_PROGRAMS/recipes_events" root/events
  cp "$ACS_LIBRARIES"/*.so.1 root/ours
  "$ACS_SOURCE/tests/support/on-kernel" root <<EOF
expect() {
  wanted=\$1 status=0
  shift
  LD_LIBRARY_PATH=/ours /events "\$@" || status=\$?
  echo "\$*: \$status"
  [ \$status = \$wanted ]
}
expect 0 throw $(numbers_of "$(listed_for throw)")
expect 0 fiber $(numbers_of "$(listed_for throw)")
expect 0 register $(numbers_of "$(listed_for register)")
expect 0 exit $(numbers_of "$(listed_for exit)")
expect 134 violation $(numbers_of "$(listed_for violation)")
expect 159 violation $(numbers_of)
EOF
}

run_tests "$@"
