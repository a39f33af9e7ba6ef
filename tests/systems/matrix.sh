#!/bin/bash
# Runs the core exception, jump and tamper tests again on other systems than the host's default,
# which has 4 KiB pages. The newer Debian is 13, unless another is asked for:
#
#   ACS_SUITE=experimental scripts/test systems -R newer
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"

jumps=(Family.PairsEverySetterWithEveryJump Valid.OutOfQsortCallback Handler.OnAlternateStack
  Contexts.FibersKeepTheirOwnBuffers Contexts.CleanupsRunOnThreadExit
  Contexts.CleanupsRunOnCancel Refuses.FunctionEnteredAgain Refuses.ChangedPc
  Refuses.BrokenLinkInBetween Reseeding.ChildThrows Signals.BindPc)
tampering=(Depth.NorCanItWithLibstdcxx Corruption.WideRefusesWhatDivertsAStockBuild
  Header.ForgedFunctionPointerIsReported Violation.NamesTheBrokenFrame
  Inspection.ReturnsAnErrorAtABrokenLink Strict.CannotBeSwitchedOffByAWrite)

# rerun TEST [CASE...] runs one of CTest's, with only the named cases of its GoogleTest program.
rerun() {
  local output
  [[ $# -eq 1 ]] || local -x GTEST_FILTER
  GTEST_FILTER=$(IFS=: && echo "${*:2}")
  echo "subdirs(\"$ACS_PREFIX/target\")" >CTestTestfile.cmake
  output=$(ctest --verbose --no-tests=error -R "^$1\$") || fail "$output"
  [[ $# -eq 1 ]] || expect_in "$output" "[  PASSED  ] $(($# - 1)) test"
}

run_core_tests() {
  rerun 'exceptions.exceptions_(shared|static|libstdcxx)'
  rerun jump.jump_scenarios "${jumps[@]}"
  rerun tamper.tamper_guards "${tampering[@]}"
}

# The system as a program sees it.
describe() { acs-run "$ACS_DESCRIBE"; }

on_pages_of() {
  use_page_size "$1"
  expect_in "$(describe)" "pages of $1 bytes"
  run_core_tests
}

test_16k_pages() { on_pages_of 16384; }
test_64k_pages() { on_pages_of 65536; }

test_newer_debian() {
  use_qemu_of trixie
  use_libraries_of "${ACS_SUITE:-trixie}"
  describe >&3
  expect_in "$(describe)" "FPAC, MTE, SME"
  expect_not_in "$(describe)" "glibc 2.36"
  # QEMU breaks guard pages in the other rows: with large pages it lets a program write to one, and
  # it ignores the MADV_GUARD_INSTALL of later C libraries.
  [[ ${ACS_SUITE:-trixie} != trixie ]] || jumps+=(Handler.AfterStackOverflow)
  run_core_tests
  rerun 'foreign.(every_instruction|frames|za)'
}

run_tests "$@" 3>&1
