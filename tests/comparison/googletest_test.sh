#!/bin/bash
# usage: googletest_test.sh TOOLCHAIN_FILE
# GoogleTest and GoogleMock, built as shared libraries by their own CMake, run their samples.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
toolchain=$ACS_PREFIX/share/acs/$1

test_samples() {
  local samples=(sample{1,2,3,4,5,6,7,8,9,10}_unittest) program
  mkdir project
  cat >project/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.25)
project(samples)
add_subdirectory("$ACS_GOOGLETEST/.." googletest)
add_executable(mock_sample "$ACS_SOURCE/tests/comparison/mock_sample.cpp")
target_link_libraries(mock_sample gmock_main)
END
  cmake -S project -B out -G Ninja --toolchain "$toolchain" -DBUILD_SHARED_LIBS=ON \
    -Dgtest_build_samples=ON
  cmake --build out --parallel 1 --target mock_sample "${samples[@]}"
  expect_in "$(needed_by out/mock_sample)" libgmock_main.so
  for program in mock_sample "${samples[@]}"; do
    expect_in "$(acs-run "$(find out -type f -name "$program")")" "[  PASSED  ]"
  done
  acs-check out/lib/*.so
}

run_tests
