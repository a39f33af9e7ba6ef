#!/bin/bash
# The ar, strip and objcopy that a build system picks work on each compiler's output.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

write_project() {
  echo 'int answer(void) { return 42; }' >answer.c
  echo 'int answer(void); int main(void) { return answer() != 42; }' >main.c
  cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(answer C)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
add_library(answer STATIC answer.c)
add_executable(main main.c)
target_link_libraries(main PRIVATE answer -static)
add_custom_command(TARGET main POST_BUILD COMMAND ${CMAKE_OBJCOPY} --strip-all main copy)
install(TARGETS main)
END
}

expect_stripped() {
  expect_not_in "$(llvm-readelf -S "$1")" .symtab
  acs-run "$1"
}

expect_cmake_works() {
  write_project
  cmake -B out -G Ninja "$@"
  cmake --build out
  cmake --install out --prefix root --strip
  expect_stripped root/bin/main
  expect_stripped out/copy
}

test_clang_toolchain_file() { expect_cmake_works --toolchain "$ACS_PREFIX/share/acs/toolchain.cmake"; }
test_gcc_toolchain_file() { expect_cmake_works --toolchain "$ACS_PREFIX/share/acs/toolchain-gcc.cmake"; }
test_clang_by_cc_alone() { CC=acs-clang expect_cmake_works; }
test_gcc_by_cc_alone() { CC=acs-gcc expect_cmake_works; }

test_meson_strips_a_static_gcc_program() {
  write_project
  echo "project('answer', 'c')
    executable('main', 'main.c', 'answer.c', link_args: '-static', install: true)" >meson.build
  meson setup out --cross-file "$ACS_PREFIX/share/acs/meson-cross-gcc.ini" --strip --prefix "$PWD/root"
  meson install -C out
  expect_stripped root/bin/main
}

test_dwz_takes_gcc_programs() {
  write_project
  for kind in -pie -static; do
    acs-gcc -O2 -g $kind main.c answer.c -o main
    dwz main
    acs-run main
  done
}

run_tests "$@"
