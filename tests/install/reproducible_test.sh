#!/bin/bash
# What is built does not depend on where the toolchain and the sources are.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"

# build_in FOLDER installs a toolchain there, and builds with each driver and with the specs.
build_in() (
  cmake --install "$ACS_PREFIX" --prefix "$PWD/$1/toolchain" >/dev/null
  mkdir "$1/out"
  cp "$sample"/{jump.c,throw.cpp,sample.h} "$1"
  cd "$1"
  printf '#include <acs.h>\nconst char *version(void) { return acs_version(); }\n' >api.c
  printf '#include <acs.h>\n#include <exception>
    int main() { return std::uncaught_exceptions() + !acs_version(); }\n' >main.cpp
  local flags=(-O1 -g -fPIC "-ffile-prefix-map=$PWD=." -fno-rtlib-add-rpath) driver
  for driver in clang gcc; do
    toolchain/bin/acs-$driver "${flags[@]}" -c api.c -o out/$driver.o
    toolchain/bin/acs-$driver "${flags[@]}" -shared jump.c api.c -o out/$driver.so
  done
  for driver in clang++ g++; do
    toolchain/bin/acs-$driver "${flags[@]}" main.cpp throw.cpp -o out/$driver
    toolchain/bin/acs-$driver "${flags[@]}" -static main.cpp -o out/$driver-static
  done
  aarch64-linux-gnu-g++ "${flags[@]::4}" "-specs=$PWD/toolchain/share/acs/acs-no-rpath.specs" \
    main.cpp -o out/specs
)

test_two_toolchains_give_the_same_bytes() {
  build_in one
  build_in another/folder
  diff -r one/out another/folder/out
  expect_no_path_in one/out "$PWD" "$ACS_PREFIX"
  for file in one/out/{clang.so,gcc.so,clang++,g++,specs}; do
    expect_not_in "$(llvm-readelf -d "$file")" PATH
  done
}

run_tests "$@"
