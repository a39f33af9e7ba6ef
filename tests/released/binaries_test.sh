#!/bin/bash
# Objects, libraries and programs that the release built work with today's toolchain and runtime.
# shellcheck source=tests/released/layers.sh
source "$ACS_SOURCE/tests/released/layers.sh"

for age in old new; do
  for mode in wide masked nomask; do
    build_layer "$age" "$mode" "-facs=$mode"
  done
  build_main "$age"
done
build_layer old unoptimised -O0
build_layer old frameless -facs=masked -Os -fomit-frame-pointer -mbranch-protection=bti
old_objects=("$built"/old_*.o)
new_objects=("$built"/new_*.o)

# Release 0.1.0 ended RELRO on a boundary of 4 KiB, so larger pages leave some of it writable.
check_old_link() {
  local file gaps=
  [[ $ACS_RELEASE != */0.1.0 ]] || gaps=relro
  for file; do
    expect_equal "$(query '[.problems[], (.flaws[].flaw | select(. != "writable")),
      (.unprotected[] | select(.gap) | .name)] | join(" ")' "$file")" "$gaps"
  done
}

test_old_links_for_large_pages_pass_the_check() {
  local flag
  for flag in -pie -static -shared; do
    old acs-clang++ "$flag" -Wl,-z,common-page-size=65536 "$built/old-main.o" "${old_objects[@]}" -o file
    acs-check file
  done
}

# build_libraries old|new makes a shared library of each of those objects.
build_libraries() {
  local object
  local -n objects=$1_objects
  for object in "${objects[@]}"; do
    "$1" acs-clang++ -shared "$object" -o "$(basename "$object" .o).so"
  done
}

test_old_objects_pass_the_check() {
  llvm-ar rc old.a "${old_objects[@]}"
  acs-check "${old_objects[@]}" old.a
}

test_old_objects_link_alone() {
  new acs-clang++ "$built/old-main.o" "${old_objects[@]}" -o program
  expect_layers 5 ./program
}

test_old_and_new_objects_mix() {
  new acs-clang++ "$built/new-main.o" "${old_objects[@]}" "${new_objects[@]}" -o program
  expect_layers 8 ./program
}

# No frame of the release's is crossed on trust.
test_old_and_new_objects_mix_under_the_strict_policy() {
  new acs-clang++ -facs-strict "$built/new-main.o" "${old_objects[@]}" "${new_objects[@]}" -o program
  expect_layers 8 ./program strict
}

test_old_archive_links_statically() {
  llvm-ar rc old.a "${old_objects[@]}"
  new acs-clang++ -static -Wl,--gc-sections "$built/new-main.o" "${new_objects[@]}" \
    -Wl,--whole-archive old.a -Wl,--no-whole-archive -o program
  expect_equal "$(acs-run ./program)" "8 layers"
  acs-check program
}

test_old_objects_mix_with_those_of_gcc() {
  compiler=acs-g++ build_layer new gcc
  new acs-clang++ "$built/new-main.o" "${old_objects[@]}" "$built/new_gcc.o" -o program
  expect_layers 6 ./program
}

test_old_bitcode_is_protected_at_the_link() {
  old acs-clang -O1 -flto -facs=masked -c "$sample/jump.c" "$sample/throw.cpp"
  new acs-clang++ -flto jump.o throw.o "$sample/main.cpp" -o program
  expect_sample_protected run_on_new_runtime ./program
  acs-check program
}

test_old_libraries_serve_a_new_program() {
  build_libraries old
  check_old_link old_*.so
  new acs-clang++ -facs-strict "$built/new-main.o" "${new_objects[@]}" "$PWD"/old_*.so -o linked
  expect_layers 8 ./linked strict
  new acs-clang++ -rdynamic "$built/new-main.o" "${new_objects[@]}" -o loads
  expect_layers 8 ./loads "$PWD"/old_*.so
}

test_old_libraries_with_policies_serve_a_new_program() {
  old acs-clang++ -shared -facs-longjmp=bound "$built/old_wide.o" -o bound.so
  old acs-clang++ -shared -facs-signals "$built/old_masked.o" -o signals.so
  new acs-clang++ "$built/new-main.o" "$built/new_wide.o" "$PWD"/{bound,signals}.so -o program
  expect_layers 3 ./program
  check_old_link bound.so signals.so
}

# With -static-libstdc++, the release's C++ runtime drives today's unwinder.
test_old_programs_run_and_load_new_libraries() {
  local flag check=check_old_link
  build_libraries new
  for flag in -pie -no-pie -facs-signals -facs-longjmp=bound -static-libstdc++; do
    old acs-clang++ "$flag" -rdynamic "$built/old-main.o" "$built"/old_{wide,nomask}.o -o program
    expect_layers 5 ./program "$PWD"/new_*.so
  done
  old acs-clang++ -facs-strict -rdynamic "$built/old-main.o" "${old_objects[@]}" -o program
  expect_layers 8 ./program strict "$PWD"/new_*.so
}

test_old_static_program_runs() {
  old acs-clang++ -static "$built/old-main.o" "${old_objects[@]}" -o program
  expect_equal "$(acs-run ./program)" "5 layers"
  check_old_link program
}

test_old_programs_stay_protected() {
  local flag sources=(-x c "$sample/jump.c" -x none "$sample/throw.cpp" "$sample/main.cpp")
  stock-clang++ -O1 "${sources[@]}" -o control
  expect_equal "$(acs-run ./control expired)" "landed in a dead frame"
  for flag in -facs=wide -facs=nomask -stdlib=libstdc++; do
    old acs-clang++ -O1 "$flag" "${sources[@]}" -o program
    expect_sample_protected run_on_new_runtime ./program
  done
}

test_old_programs_keep_their_signal_frames_bound() {
  local flag
  for flag in -pie -facs-signals; do
    old acs-clang++ -O1 "$flag" "$tests/rollout/canary.cpp" -o "program$flag"
  done
  expect_equal "$(run_on_new_runtime ./program-pie edit)" "20 rounds"
  expect_error "acs: forged signal frame" run_on_new_runtime ./program-facs-signals edit
}

# The release's own setjmp, under other names, fills the buffers that today's longjmp reads.
test_buffers_of_the_released_setjmp_are_accepted() {
  local name renames=()
  for name in setjmp _setjmp sigsetjmp __sigsetjmp; do
    renames+=("--redefine-sym=$name=released$name")
  done
  # From 0.2.0 on, it learns at start-up how glibc guards pointers.
  find "$old_prefix/target/jmp/CMakeFiles/acs_jmp_shared.dir" \
    \( -name setjmp.S.o -o -name pointer_guard.c.o \) -exec ld.lld -r -o setjmp.o {} +
  llvm-objcopy "${renames[@]}" --redefine-sym=acs_fatal=abort --wildcard --localize-symbol='acs_*' \
    setjmp.o
  llvm-objcopy "${renames[@]}" "$built/old_wide.o" layer.o
  expect_in "$(llvm-nm --undefined-only layer.o)" released_setjmp
  new acs-clang++ "$built/new-main.o" layer.o setjmp.o "${new_objects[@]}" -o program
  expect_layers 4 ./program
}

[[ $ACS_HAS_GCC == ON ]] || unset -f test_old_objects_mix_with_those_of_gcc
run_tests "$@"
