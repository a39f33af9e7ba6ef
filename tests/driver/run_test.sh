#!/bin/bash
# acs-run.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

build_echo() {
  cat >echo.c <<'EOF'
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++)
    printf("[%s]", argv[i]);
  printf("%s\n", getenv("GREETING") ? getenv("GREETING") : "");
  return argc - 1;
}
EOF
  acs-clang -g echo.c -o echo
}

test_passes_arguments_environment_and_status() {
  build_echo
  status=0
  output=$(acs-run --env "GREETING=good day" echo --help "a b" "") || status=$?
  expect_equal "$output" "[--help][a b][]good day"
  expect_equal $status 3
}

test_dies_by_the_programs_signal() {
  echo 'void abort(void); int main(void) { abort(); }' | acs-clang -x c - -o abort
  status=0
  acs-run abort || status=$?
  expect_equal "$(kill -l $status)" ABRT
}

test_passes_options_to_qemu() {
  build_echo
  expect_in "$(acs-run --qemu-arg -strace echo 2>&1)" "exit_group(0)"
  expect_error "no-such-cpu" acs-run --cpu no-such-cpu echo
  expect_error "no-such-cpu" env QEMU_CPU=no-such-cpu acs-run echo
}

test_names_what_it_cannot_run() {
  build_echo
  expect_error "no program given" acs-run
  expect_error "cannot open 'absent': No such file" acs-run absent
  expect_error "'echo.c' is not an AArch64 ELF program" acs-run echo.c
  expect_error "unknown option '--fast'" acs-run --fast echo
  expect_error "argument to '--cpu' is missing" acs-run --cpu
  expect_error "--env wants NAME=VALUE" acs-run --env NAME echo
  expect_error "holds a comma" acs-run --cpu max --env A=b,c echo
  chmod -x echo
  expect_error "cannot execute 'echo'" acs-run echo
}

test_gdb_stops_in_the_program_and_knows_the_runtime() {
  build_echo
  output=$(acs-run --batch --ex "break main" --ex continue --ex "print argv[1]" \
    --ex "info sharedlibrary" echo "a b" 2>&1)
  expect_in "$output" '"a b"'
  expect_in "$(grep libunwind-acs.so.1 <<<"$output")" Yes
}

test_gdb_reports_a_stub_that_did_not_start() {
  build_echo
  expect_error "QEMU ended before gdb could connect" acs-run --cpu no-such-cpu --batch echo
}

# An arm64 host is not at hand, so QEMU runs the acs-run of such a host and shows what it executes.
test_arm64_host_needs_no_qemu() {
  build_echo
  trace=$(acs-run --qemu-arg -strace "$ACS_NATIVE_RUN" ./echo 2>&1 || true)
  expect_in "$trace" 'execve("./echo"'
  expect_not_in "$trace" qemu-aarch64
}

run_tests "$@"
