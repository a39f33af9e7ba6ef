#!/bin/bash
# Another project pulls ours in from a git URL.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"

# A repository of the working tree as it is now, committed or not.
make_repository() {
  local git=(git --git-dir=origin.git --work-tree="$ACS_SOURCE" -c user.name=test -c user.email=)
  git init --quiet --bare --initial-branch=main origin.git
  "${git[@]}" add --all
  "${git[@]}" commit --quiet --message snapshot
}

test_fetch_content_builds_and_installs() {
  make_repository
  cmake -S "$ACS_SOURCE/tests/install/superbuild" -B super -G Ninja -DURL="file://$PWD/origin.git" \
    -DSAMPLE="$sample" -DACS_ARM64_LLVM="$ACS_ARM64_LLVM" -DACS_GCC_COMMAND=OFF
  cmake --build super
  expect_built_by "$PWD/super/_deps/libunwind-acs-build" super/sample/main

  cmake --install super --prefix "$PWD/prefix" >/dev/null
  rm -r super
  expect_no_path_in prefix "$PWD" "$ACS_SOURCE" "$ACS_ARM64_LLVM"
  mv prefix "moved to here"
  # With LTO, the linker needs the plugin and the archiver must understand bitcode.
  expect_build_systems_work "$PWD/moved to here" -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON
  cmake --install with-cmake --prefix installed --strip
  expect_sample_protected acs-run --env LD_LIBRARY_PATH=installed/lib installed/bin/main
}

test_cross_build_cannot_include_us() {
  expect_error "must run on this machine" cmake -S "$ACS_SOURCE" -B cross -G Ninja \
    --toolchain "$ACS_PREFIX/share/acs/toolchain.cmake"
}

test_gcc_without_plugin_headers_is_left_out_with_a_word() {
  printf '#!/bin/sh\necho 12\n' >gcc
  chmod +x gcc
  expect_in "$(cmake -S "$ACS_SOURCE" -B build -G Ninja -DACS_ARM64_LLVM="$ACS_ARM64_LLVM" \
    -DACS_LLVM_ROOT="$ACS_LLVM_ROOT" -DACS_GCC_COMMAND="$PWD/gcc" 2>&1 | xargs)" \
    "acs-gcc and acs-g++ are not built: the plugin headers of"
  expect_not_in "$(ninja -C build -t targets all)" acs-gcc
}

test_missing_llvm_names_the_option() {
  expect_error ACS_LLVM_ROOT cmake -S "$ACS_SOURCE" -B build -G Ninja -DACS_LLVM_ROOT="$PWD"
  expect_error ACS_ARM64_LLVM cmake -B build -S "$ACS_SOURCE" -DACS_LLVM_ROOT="$ACS_LLVM_ROOT" \
    -DACS_ARM64_LLVM="$PWD"
}

run_tests "$@"
