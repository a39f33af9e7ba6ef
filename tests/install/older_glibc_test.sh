#!/bin/bash
# Programs on glibc 2.34, that of RHEL 9 and Amazon Linux 2023. It comes from conda-forge.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

if ! command -v micromamba >/dev/null; then
  echo "Skipped: micromamba, which fetches glibc 2.34, is not installed."
  exit 77
fi
environment=$ACS_PREFIX/systems/glibc-2.34
root=$environment/aarch64-conda-linux-gnu/sysroot
[[ -f $root/lib64/libc.so.6 ]] || micromamba create --yes --quiet --prefix "$environment" \
  --override-channels --channel conda-forge sysroot_linux-aarch64=2.34

on_old() { acs-run --sysroot "$root" --env "LD_LIBRARY_PATH=$root/lib64" "$@"; }

test_that_glibc_lacks_the_function() {
  expect_not_in "$(llvm-nm -D "$root/lib64/libc.so.6")" _dl_find_object
}

test_throws_and_jumps_are_protected() {
  build_sample main -facs-signals
  expect_sample_protected on_old main
  expect_equal "$(on_old main 2>&1 >/dev/null)" ""
  acs-gcc -x c - "$sample/jump.c" -o jumps <<<'int sample_jump(int); int main(void) { return sample_jump(7) - 7; }'
  on_old jumps
}

test_uninstrumented_frames_are_unwound_as_on_a_newer_glibc() {
  for size in 16 4096; do
    aarch64-linux-gnu-gcc -O1 -shared -fPIC -x c - -o plain$size.so <<<"
      int pass(int (*next)(void)) { volatile char room[$size] = {1}; return next() + room[0]; }"
  done
  acs-clang++ -O1 "$ACS_SOURCE/tests/install/foreign_frames.cpp" -o main
  expect_equal "$(acs-run main ./plain16.so ./plain4096.so | xargs)" "sorted loaded loaded exited"
  expect_equal "$(on_old main ./plain16.so ./plain4096.so | xargs)" "sorted loaded loaded exited"
}

test_a_violation_names_its_module() {
  acs-clang++ -O1 "$ACS_SOURCE/examples/attacks/overwrite_and_throw.cpp" -o attacked
  expected=$(acs-run attacked 2>&1 | grep '^acs: ' || true)
  expect_in "$expected" attacked+0x
  expect_error "$expected" on_old attacked
}

test_a_library_in_a_namespace_of_its_own() {
  acs-clang++ -O1 -shared -fPIC "$ACS_SOURCE/tests/install/foreign_frames.cpp" -o library.so
  aarch64-linux-gnu-gcc -D_GNU_SOURCE -x c - -o host <<<'#include <dlfcn.h>
    int main(void) {
      void *library = dlmopen(LM_ID_NEWLM, "./library.so", RTLD_NOW);
      ((void (*)(int, char **))dlsym(library, "throw_through_all"))(0, 0);
    }'
  expect_equal "$(on_old host)" sorted
}

run_tests "$@"
