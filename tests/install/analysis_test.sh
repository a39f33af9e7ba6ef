#!/bin/bash
# Tools that read a build's commands, or ask the compiler, see what the driver uses.
# shellcheck source=tests/install/analysed_project.sh
source "$ACS_SOURCE/tests/install/analysed_project.sh"

expect_tools_agree() {
  configure_analysed_project "$@"
  cmake --build out
  clang-tidy-22 --quiet --checks='-*,bugprone-sizeof-expression' -p out seen.c seen.cpp
  expect_in "$(clang-scan-deps-22 -j 1 -compilation-database out/compile_commands.json)" /acs.h
}

test_clang() { expect_tools_agree toolchain.cmake _LIBCPP_VERSION; }
test_clang_with_libstdcxx() { expect_tools_agree toolchain.cmake __GLIBCXX__ -stdlib=libstdc++; }
test_gcc() { expect_tools_agree toolchain-gcc.cmake __GLIBCXX__; }

test_what_the_tools_are_told_does_not_reach_the_compiler() {
  macros=$(acs-clang "--config=$ACS_PREFIX/share/acs/analysis/libc++.cfg" -fno-acs -E -dM - </dev/null)
  expect_not_in "$macros" __ACS__
}

test_import_std_by_the_manifest() {
  manifest=$(acs-clang++ -print-library-module-manifest-path)
  expect_equal "$(realpath "$(acs-clang++ -print-file-name=libc++.modules.json)")" \
    "$(realpath "$manifest")"
  source=$(jq -r '.modules[] | select(."logical-name" == "std")."source-path"' "$manifest")
  acs-clang++ -std=c++23 -w --precompile "${manifest%/*}/$source" -o std.pcm
  echo 'import std;
    int main() { try { return std::stoi("x"); } catch (std::exception &) { std::puts("caught"); } }' >a.cpp
  acs-clang++ -std=c++23 -fmodule-file=std=std.pcm a.cpp std.pcm
  expect_equal "$(acs-run a.out)" caught
}

test_print_file_name_gives_each_library_that_a_program_needs() {
  echo 'int main() { throw 1; }' >a.cpp
  for driver in acs-clang++ acs-g++; do
    for run_path in -frtlib-add-rpath -fno-rtlib-add-rpath; do
      $driver $run_path a.cpp
      for library in $(needed_by a.out) libgcc_s.so.1; do
        expected=$ACS_LIBRARIES/$library
        [[ -e $expected ]] || expected=$(aarch64-linux-gnu-gcc "-print-file-name=$library")
        [[ $($driver "-print-file-name=$library") -ef $expected ]] || fail "$driver: $library"
      done
    done
  done
}

run_tests "$@"
