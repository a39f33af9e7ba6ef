#!/bin/bash
# Plain GCC with our specs files.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
gcc=aarch64-linux-gnu-gcc
specs=-specs=$ACS_PREFIX/share/acs/acs.specs

# expect_same_as_driver SPECS DRIVER_FLAG FLAG...
expect_same_as_driver() {
  local flags=(-O2 -fPIC -frandom-seed=1 "${@:3}" "$sample/jump.c" main.c)
  echo 'int sample_jump(int); int main(void) { return sample_jump(7) != 7; }' >main.c
  expect_quiet $gcc "-specs=$ACS_PREFIX/share/acs/$1" "${flags[@]}" -o plain
  acs-gcc "$2" "${flags[@]}" -o driven
  cmp plain driven
}

test_every_kind_of_link_is_the_same_as_with_the_driver() {
  for kind in -pie -shared -static -r; do
    expect_same_as_driver acs.specs -facs=wide $kind
  done
  expect_same_as_driver acs-no-rpath.specs -fno-rtlib-add-rpath
}

test_link_time_optimisation_is_protected() {
  aarch64-linux-gnu-g++ "$specs" -O1 -flto -x c "$sample/jump.c" -x none "$sample"/*.cpp -o main
  expect_equal "$(mode_of main main)" wide
  expect_sample_protected acs-run main
}

# Distributions name specs files of their own, and repeat CFLAGS when they link.
test_moved_toolchain_by_a_relative_path_among_other_specs() {
  cmake --install "$ACS_PREFIX" --prefix "$PWD/first" >/dev/null
  mv first moved
  printf '*cc1:\n+ -DTHEIRS\n\n' >theirs.specs
  printf '#include <acs.h>\nint main(void) { return !(THEIRS && __ACS__ && *acs_version()); }\n' >a.c
  ours=-specs=moved/share/acs/acs.specs
  expect_quiet $gcc $ours -specs=theirs.specs $ours a.c
  expect_equal "$(mode_of a.out main)" wide
  expect_in "$(llvm-readelf -d a.out)" "$PWD/moved/lib/acs/"
  acs-run a.out
}

test_the_users_headers_come_first() {
  mkdir own
  echo 'own header' >own/libunwind.h
  echo '#include <libunwind.h>' >a.c
  expect_in "$($gcc "$specs" -isystem own -E a.c)" "own header"
  expect_error libunwind.h $gcc "$specs" -nostdinc -E a.c
}

test_a_copy_away_from_the_toolchain_compiles_nothing() {
  cp "$ACS_PREFIX/share/acs/acs.specs" .
  expect_error acs_gcc.so $gcc -specs=acs.specs -c "$sample/jump.c"
}

# The user's -B comes before that of a specs file.
test_going_round_the_linker_front_is_an_error() {
  mkdir own
  ln -s "$(command -v aarch64-linux-gnu-ld)" own/ld
  expect_error needs-its-own-linker $gcc "$specs" -Bown/ -shared -fPIC "$sample/jump.c"
}

run_tests "$@"
