#!/bin/bash
# tests/compiler's shapes of frame, from GCC, under each flag that changes frames. The checker
# returns, throws, jumps and steps through each and corrupts it, and acs-check must prove it.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
shapes=$ACS_SOURCE/tests/compiler/shapes.cpp
# One shape's frame is larger than the usual stack.
ulimit -s 65536

build_shapes() { acs-g++ -std=c++20 -w "$@" "$shapes" "$ACS_CHECKER" -o shapes; }

check_shapes() {
  echo "$*"
  build_shapes "$@"
  acs-run ./shapes protected
  expect_status 0 shapes
}

check_level() {
  check_shapes "$1"
  check_shapes "$1" -fomit-frame-pointer
}

test_O0() { check_level -O0; }
test_Og() { check_shapes -Og -g; }
test_O1() { check_level -O1; }
test_O2() { check_level -O2; }
test_O3() { check_shapes -O3 -funroll-loops -frename-registers; }
test_Os() { check_level -Os; }
test_Oz() { check_shapes -Oz; }

test_control_is_diverted() {
  build_shapes -O2 -fno-acs
  acs-run ./shapes unprotected
  expect_error "plain: is not diverted" acs-run ./shapes protected
}

test_lto() { check_shapes -O2 -flto -flto-partition=max; }
test_hot_and_cold_splitting() { check_shapes -O2 -freorder-blocks-and-partition; }
test_leaf_frame_pointers() { check_shapes -O2 -mno-omit-leaf-frame-pointer; }
test_stack_protector() { check_shapes -O2 -fstack-protector-strong; }
test_non_call_exceptions() { check_shapes -O2 -fnon-call-exceptions; }
test_branch_protection() { check_shapes -O2 -mbranch-protection=standard -march=armv8.5-a; }
test_zeroed_registers() { check_shapes -O2 -fzero-call-used-regs=all; }
test_straight_line_hardening() { check_shapes -O2 -mharden-sls=retbr; }
test_no_unwind_tables() { check_shapes -O2 -g -fno-asynchronous-unwind-tables -fno-unwind-tables; }
test_cfi_without_directives() { check_shapes -O2 -fno-dwarf2-cfi-asm; }
test_static_without_pic() { check_shapes -O2 -fno-pic -static; }
test_position_independent() { check_shapes -O2 -fPIC -fno-plt; }

test_stack_clash_protection() {
  check_shapes -O2 -fstack-clash-protection -fstack-protector-strong
  check_shapes -O2 -fstack-clash-protection -fomit-frame-pointer
}

test_section_for_each_function() {
  check_shapes -O2 -ffunction-sections -Wl,--gc-sections
  check_shapes -O2 -ffunction-sections -fuse-ld=lld -Wl,--icf=all,--shuffle-sections='.text*=1'
}

# GCC's own CFI loses z8 to z15 in a function that takes a vector: in its epilogue, and throughout
# if it probes the stack.
test_scalable_vectors() {
  local known='d8 to d15 is wrong$|^FAILED: vector argument: returns, with the right backtrace'
  shapes=$ACS_SOURCE/tests/compiler/vector_shapes.cpp
  build_shapes -O2 -march=armv8-a+sve -fomit-frame-pointer -fstack-clash-protection
  expect_status 0 shapes
  build_shapes -O2 -march=armv8-a+sve
  expect_status 0 shapes
  acs-run ./shapes protected >output 2>&1 || [[ $? -eq 1 ]]
  expect_equal "$(grep -vE "$known" output || true)" "checked 2 shapes"
}

test_fault_throws_through_frames_with_non_call_exceptions() {
  local level
  for level in -O0 -O2; do
    acs-g++ $level -fnon-call-exceptions "$ACS_SOURCE/tests/gcc-suites/faults.cpp" -o faults
    expect_equal "$(acs-run ./faults)" "caught 3, destroyed 2"
    expect_status 0 faults
  done
}

run_tests "$@"
