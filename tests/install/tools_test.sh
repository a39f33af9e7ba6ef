#!/bin/bash
# The driver with ccache, the sanitizers and coverage.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_ccache_never_serves_another_mode() {
  export CCACHE_DIR=$PWD/cache
  echo 'int g(void); int f(void) { return g() + 1; }' >f.c
  for _ in miss hit; do
    for mode in wide masked nomask; do
      ccache acs-clang -O2 -facs=$mode -c f.c
      expect_equal "$(mode_of f.o f)" $mode
      echo -facs=$mode >flags
      ccache acs-clang -O1 @flags -c f.c
      expect_equal "$(mode_of f.o f)" $mode
    done
    ccache acs-clang -O2 -fno-acs -c f.c
    expect_equal "$(mode_of f.o f)" none
  done
  expect_equal "$(ccache --print-stats | awk '/cache_hit/ { n += $2 } END { print n }')" 7
}

test_undefined_behaviour_sanitizer() {
  build_sample main -fsanitize=undefined
  expect_sample_protected acs-run main
  echo 'int main(int count, char **words) { return count + 0x7fffffff; }' >overflow.c
  acs-clang -fsanitize=undefined -fno-sanitize-recover=all overflow.c -o overflow
  expect_error "signed integer overflow" acs-run overflow
}

test_source_coverage() {
  build_sample main -fprofile-instr-generate -fcoverage-mapping
  expect_sample_works acs-run main
  llvm-profdata merge default.profraw -o profile
  report=$(llvm-cov export -format=lcov -instr-profile=profile main)
  expect_in "$report" FNDA:1,sample_throw
  expect_in "$report" FNDA:0,sample_jump_to_expired_buffer
  expect_sample_protected acs-run main
}

test_gcov_coverage() {
  build_sample main --coverage
  expect_sample_works acs-run main
  expect_in "$(llvm-cov gcov -n main-throw.gcda)" "Lines executed:100.00%"
  expect_sample_protected acs-run main
}

run_tests "$@"
