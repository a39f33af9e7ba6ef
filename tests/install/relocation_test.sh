#!/bin/bash
# An installed toolchain works wherever it is moved.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"

install_and_move() {
  cmake --install "$ACS_PREFIX" --prefix "$PWD/first" >/dev/null
  prefix="$PWD/moved to here"
  mv first "$prefix"
}

test_no_path_of_the_checkout() {
  install_and_move
  expect_no_path_in "$prefix" "$ACS_SOURCE" "$ACS_PREFIX" "$PWD"
}

test_plain_clang_with_config_files() {
  install_and_move
  leave_checkout
  config=--config=$prefix/share/acs/acs
  expect_quiet clang "$config.cfg" -Werror -fPIC -c project/jump.c
  expect_quiet clang++ "$config.cfg" -Werror -fPIC -c project/{throw,main}.cpp
  expect_quiet clang++ "$config-shared.cfg" jump.o throw.o -o libsample.so
  expect_quiet clang++ "$config.cfg" main.o ./libsample.so -o dynamic
  expect_quiet clang++ "$config-static.cfg" main.o jump.o throw.o -o static
  expect_equal "$(mode_of main.o main)" wide
  expect_equal "$(needed_by static)" ""
  expect_sample_protected "$prefix/bin/acs-run" dynamic
  expect_sample_protected "$prefix/bin/acs-run" static

  clang "$config.cfg" -Xclang -mllvm -Xclang -acs-mode=masked -c project/jump.c
  expect_equal "$(mode_of jump.o sample_jump_to_expired_buffer)" masked
}

write_client() {
  cat >client.c <<'EOF'
#include <acs.h>
#include <stdio.h>
int main(void) { return puts(acs_version()) < 0; }
EOF
}

test_pkg_config_with_gcc() {
  install_and_move
  write_client
  export PKG_CONFIG_PATH=$prefix/share/pkgconfig
  # xargs undoes pkg-config's quoting of spaces.
  pkg-config --cflags --libs libunwind-acs | xargs aarch64-linux-gnu-gcc client.c -o client
  expect_equal "$(acs-run client)" "$(pkg-config --modversion libunwind-acs)"
}

test_find_package_with_gcc_and_with_our_toolchain() {
  install_and_move
  write_client
  cat >CMakeLists.txt <<'EOF'
cmake_minimum_required(VERSION 3.25)
project(client C)
find_package(libunwind-acs ${version} EXACT REQUIRED)
add_executable(client client.c)
target_link_libraries(client PRIVATE acs::unwind)
add_custom_target(run COMMAND acs::run $<TARGET_FILE:client> > output)
EOF
  cmake -B gcc -G Ninja -Dversion="$ACS_VERSION" -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc
  cmake -B acs -G Ninja -Dversion="$ACS_VERSION" --toolchain "$prefix/share/acs/toolchain.cmake"
  for folder in gcc acs; do
    cmake --build $folder --target run
    expect_equal "$(cat $folder/output)" "$ACS_VERSION"
  done
}

test_every_command_has_help_version_and_man_page() {
  install_and_move
  for command in "$prefix"/bin/*; do
    # The links are second names for LLVM's and GNU's tools.
    [[ ! -L $command ]] || continue
    name=${command##*/}
    expect_in "$("$command" --help)" "$name"
    expect_in "$("$command" --version)" "$ACS_VERSION"
    page=$(MANWIDTH=200 LC_ALL=C man --warnings -M "$prefix/share/man" "$name" 2>warnings)
    expect_equal "$(cat warnings)" ""
    for option in $("$command" --help | grep -oE '^ +-[-a-z]+'); do
      expect_in "$page" "$option"
    done
  done
}

run_tests "$@"
