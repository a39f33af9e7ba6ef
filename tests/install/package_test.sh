#!/bin/bash
# The .deb for the host and the runtime's tarball for the target.
# shellcheck source=tests/install/build_systems.sh
source "$ACS_SOURCE/tests/install/build_systems.sh"

make_package() { cpack --config "$ACS_PREFIX/CPackConfig.cmake" -G "$1" -B "$PWD"; }

expect_notices_in() {
  expect_in "$(cat "$1/share/doc/libunwind-acs/LICENSE")" "LLVM Exceptions"
  expect_in "$(cat "$1/share/doc/libunwind-acs/copyright")" "LLVM Project"
}

# Prints the files outside the prefix that compiling, linking and running the sample use.
files_used_by() {
  find "$1/bin" "$1"/lib/acs/{*.so,linker} -type f -exec ldd {} + | awk '$2 == "=>" { print $3 }'
  "$1/bin/acs-clang++" -M "$sample/main.cpp" | tr ' ' '\n' | grep '^/usr/'
  "$1/bin/acs-clang++" -static -Wl,--trace "$ACS_SAMPLE_ARCHIVE" | sed -n 's/(.*//;/^\/usr\//p'
  command -v clang ld.lld llvm-ar
  [[ $(uname -m) == aarch64 ]] || command -v qemu-aarch64
}

expect_dependencies_cover() {
  local direct closure file owner
  mapfile -t direct < <(dpkg-deb --field libunwind-acs_*.deb Depends | tr , '\n' | awk '{ print $1 }')
  closure=$(apt-cache depends --recurse --installed --important "${direct[@]}" | grep -v '^ ')
  files_used_by "$1" | xargs realpath | sort -u >files
  [[ $(wc -l <files) -gt 20 ]] || fail "too few files were traced: $(cat files)"
  # dpkg knows some files of /usr/lib by their name in /lib.
  { sed 's|^/usr/lib/|/lib/|' files && cat files; } | xargs dpkg-query -S >owners 2>/dev/null || true
  while read -r file; do
    owner=$(grep -m1 -F "${file#/usr}" owners | cut -d: -f1)
    grep -qxF "$owner" <<<"$closure" || fail "$file is in $owner, which is not a dependency"
  done <files
}

test_deb_holds_a_working_toolchain() {
  make_package DEB
  dpkg-checkbuilddeps -I -d "$(dpkg-deb --field libunwind-acs_*.deb Depends)" /dev/null
  dpkg-deb --extract libunwind-acs_*.deb root
  expect_notices_in root/usr
  expect_no_path_in root "$ACS_SOURCE" "$ACS_PREFIX"
  expect_dependencies_cover "$PWD/root/usr"
  aarch64-linux-gnu-g++ -specs=root/usr/share/acs/acs.specs -x c "$sample/jump.c" -x none \
    "$sample"/*.cpp -o by-specs
  expect_built_by "$PWD/root/usr" by-specs
  root/usr/bin/acs-check by-specs
  expect_build_systems_work "$PWD/root/usr"
}

# The board is a folder with a C library and GCC's runtime. The toolchain that linked is gone.
test_tarball_is_all_that_a_board_needs() {
  cmake --install "$ACS_PREFIX" --prefix "$PWD/toolchain" >/dev/null
  PATH=$PWD/toolchain/bin:$PATH build_sample main
  rm -r toolchain
  hash -r
  runtime=board/opt/libunwind-acs
  mkdir -p $runtime
  ln -s "$ACS_SYSROOT/lib" board/lib
  expect_error ".so.1: cannot open" acs-run --sysroot "$PWD/board" main

  make_package TGZ
  tar -xf libunwind-acs-runtime-*.tar.gz -C $runtime --strip-components=1 --no-same-owner
  expect_notices_in $runtime
  expect_sample_protected acs-run --sysroot "$PWD/board" main

  # Or beside the program, wherever that is.
  build_sample bundled -Wl,-rpath,\$ORIGIN/lib
  expect_in "$(llvm-readelf -d bundled)" ":/opt/libunwind-acs/lib:\$ORIGIN/lib]"
}

test_runtime_needs_nothing_newer_than_glibc_2_34() {
  versions=$(llvm-readelf --version-info "$ACS_LIBRARIES"/*.so.1 | grep -o 'Name: GLIBC_[^ ]*')
  expect_equal "$( (echo "Name: GLIBC_2.34" && echo "$versions") | sort -V | tail -n 1)" \
    "Name: GLIBC_2.34"
}

run_tests "$@"
