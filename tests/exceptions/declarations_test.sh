#!/bin/bash
# <unwind.h> serves programs that declare the frame functions themselves, and those that do not.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

expect_registers() {
  local language
  for language in c c++; do
    expect_quiet acs-clang -x "$language" -Wall -Wextra -Wpedantic "$@" \
      "$ACS_SOURCE/tests/exceptions/own_declarations.c" -o program
    acs-run ./program
  done
}

test_header_declares_them() { expect_registers; }

test_program_declares_them() {
  local type
  for type in 'void *' 'const void *' 'const uint8_t *'; do
    expect_registers "-DFRAMES=$type"
  done
}

test_header_can_leave_them_out() { expect_registers '-DFRAMES=int *' -DACS_NO_FRAME_DECLARATIONS; }

test_weak_declaration_can_be_tested_in_c() {
  expect_quiet acs-clang -fsyntax-only -x c - <<'EOF'
#include <unwind.h>
void __register_frame(void *) __attribute__((weak));
void add(void *frames) { if (__register_frame) __register_frame(frames); }
EOF
}

run_tests "$@"
