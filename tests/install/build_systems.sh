# shellcheck shell=bash
# Builds the sample with an installed toolchain.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
drivers=(acs-clang acs-clang++)
# What the names of their toolchain file and cross file end in.
file_suffix=

# Takes the checkout's commands off PATH, and copies the sample to ./project.
leave_checkout() {
  PATH=${PATH//"$ACS_PREFIX/bin:"/}
  cp -r "$sample" project
}

# expect_built_by PREFIX PROGRAM
expect_built_by() {
  expect_in "$(llvm-readelf -d "$2")" "$1/lib/acs/"
  expect_equal "$(mode_of "$2" main)" wide
  expect_sample_protected "$1/bin/acs-run" "$2"
}

# expect_build_systems_work PREFIX
expect_build_systems_work() {
  leave_checkout
  cmake -S project -B with-cmake -G Ninja --toolchain "$1/share/acs/toolchain$file_suffix.cmake" "${@:2}"
  cmake --build with-cmake
  ctest --test-dir with-cmake --no-tests=error
  expect_built_by "$1" with-cmake/main

  PATH=$1/bin:$PATH
  meson setup with-meson project --cross-file "$1/share/acs/meson-cross$file_suffix.ini"
  expect_in "$(meson test -C with-meson)" OK
  expect_built_by "$1" with-meson/main

  make -C project -f plain.mk CC="${drivers[0]}" CXX="${drivers[1]}"
  expect_built_by "$1" project/main
}

# expect_no_path_in FOLDER PATH...
expect_no_path_in() {
  local path
  for path in "${@:2}"; do
    expect_equal "$(grep -rlF "$path" "$1" || true)" ""
    expect_equal "$(find "$1" -lname "$path*")" ""
  done
}
