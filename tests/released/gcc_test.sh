#!/bin/bash
# What the release built with GCC, and with -facs-sysroot, works with today's toolchain.
# shellcheck source=tests/released/layers.sh
source "$ACS_SOURCE/tests/released/layers.sh"
sysroot=lib/acs/aarch64-linux-gnu/sysroot

# The release's own sysroot would take a quarter of an hour to build. Today's has the same ABI, so a
# copy of the release links against that.
mkdir -p "$built/release"
cp -a "$old_prefix"/{bin,lib} "$built/release"
ln -s "$ACS_PREFIX/$sysroot" "$built/release/$sysroot"
old_prefix=$built/release
old_libraries=$old_prefix/${ACS_LIBRARIES#"$ACS_PREFIX/"}

for age in old new; do
  compiler=acs-g++ build_layer "$age" gcc
  compiler=acs-g++ build_main "$age"
done
compiler=acs-g++ build_layer old unoptimised -O0
compiler=acs-g++ build_layer old hardened -Os -fomit-frame-pointer -mbranch-protection=bti -facs-sysroot
build_layer old clang -facs-sysroot
old_objects=("$built"/old_*.o)

test_old_objects_pass_the_check() { acs-check "${old_objects[@]}"; }

test_old_objects_link_with_each_linker() {
  local linker
  for linker in bfd lld; do
    new acs-g++ -fuse-ld=$linker "$built/old-main.o" "${old_objects[@]}" "$built/new_gcc.o" -o program
    expect_layers 5 ./program
  done
}

test_old_lto_objects_are_protected_at_the_link() {
  old acs-gcc -O2 -flto -c "$sample/jump.c" "$sample/throw.cpp"
  new acs-g++ -flto jump.o throw.o "$sample/main.cpp" -o program
  expect_sample_protected run_on_new_runtime ./program
  acs-check program
}

test_old_and_new_programs_load_each_others_libraries() {
  local age
  for age in old new; do
    "$age" acs-g++ -shared "$built/${age}_gcc.o" -o "$age.so"
    "$age" acs-g++ -rdynamic "$built/$age-main.o" "$built/old_hardened.o" -o "$age-program"
  done
  for age in old new; do
    expect_layers 3 "./$age-program" "$PWD"/{old,new}.so
  done
}

test_old_objects_link_on_the_sysroot() {
  local kind
  for kind in -pie -static; do
    new acs-g++ $kind -facs-sysroot -facs-strict "$built/old-main.o" "${old_objects[@]}" \
      "$built/new_gcc.o" -o program
    expect_equal "$(acs-run ./program)" "5 layers"
    acs-check --require=sysroot program
  done
}

test_old_program_and_library_run_on_the_sysroot() {
  local flags=(-facs-sysroot "-Wl,--allow-shlib-undefined")
  old acs-g++ "${flags[@]}" -shared "$built/old_gcc.o" -o old.so
  new acs-g++ -facs-sysroot -shared "$built/new_gcc.o" -o new.so
  old acs-g++ "${flags[@]}" -facs-strict -rdynamic "$built"/old{-main,_clang}.o -o program
  expect_layers 3 ./program "$PWD"/{old,new}.so
  expect_error "it is not protected" \
    acs-run --sysroot "$ACS_SYSROOT" --env "LD_LIBRARY_PATH=$ACS_LIBRARIES" ./program
}

run_tests "$@"
