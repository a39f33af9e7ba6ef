#!/bin/bash
# Our Debian packages and the example's, by Debian's own tools and on Debian's arm64 libraries.
# shellcheck source=tests/install/analysed_project.sh
source "$ACS_SOURCE/tests/install/analysed_project.sh"
public=usr/lib/aarch64-linux-gnu

# An arm64 system in ./root, with glibc, GCC's libraries and the packages that are named.
make_root() {
  local package
  cp -a "$shared/base" root
  [[ -e root/lib ]] || ln -s usr/lib root/lib
  for package; do
    dpkg-deb --extract "$package" root
  done
}

add_llvms_libraries() { cp "$ACS_PREFIX"/stock/lib/*.so.1 root/$public; }
in_root() { acs-run --sysroot "$PWD/root" "$@"; }
run_ldconfig() { in_root "$(find root -path '*/sbin/ldconfig' -print -quit)" -r root "$@"; }

# lintian takes minutes over the sysroot, and over LLVM's headers and archives.
# ACS_LINTIAN_ALL=1 keeps them in.
test_lintian_finds_no_error_in_ours() {
  cp "$shared"/libunwind-acs_*.deb toolchain.deb
  if [[ -z ${ACS_LINTIAN_ALL-} ]]; then
    dpkg-deb --raw-extract toolchain.deb files
    rm -rf files/usr/lib/acs/{clang/lib,reference,*/{include/c++,share,sysroot,lib/libc++*.a}}
    rm files/DEBIAN/md5sums
    dpkg-deb --root-owner-group -Zgzip -z1 --build files toolchain.deb
  fi
  lintian --fail-on error toolchain.deb "$runtime"
}

test_example_package_builds_and_runs() {
  cp -r "$ACS_SOURCE/examples/package" .
  (cd package && dpkg-buildpackage -a arm64 --no-sign)
  lintian --fail-on error ./*.changes
  for package in {tally,libtally1}_*.deb; do
    depends=$(dpkg-deb --field "$package" Depends)
    expect_in "$depends" "libunwind-acs1 (>= $ACS_VERSION)"
    expect_not_in "$depends" cross
  done
  make_root "$runtime" tally_*.deb libtally1_*.deb
  expect_equal "$(in_root root/usr/bin/tally 40 2)" 42
  expect_error "tally: cannot add 'two'" in_root root/usr/bin/tally 40 two
  acs-check root/usr/bin/tally root/$public/libtally.so.1
  expect_not_in "$(llvm-readelf -d root/usr/bin/tally root/$public/libtally.so.1)" PATH
}

test_installing_the_runtime_changes_no_other_library() {
  make_root
  add_llvms_libraries
  run_ldconfig
  run_ldconfig -p | grep '=>' >before
  expect_in "$(cat before)" libgcc_s.so.1
  cp -a root/$public kept
  dpkg-deb --extract "$runtime" root
  run_ldconfig
  run_ldconfig -p | grep '=>' >after
  expect_equal "$(diff before after | awk '/^[<>]/ { print $1, $2 }' | xargs)" \
    "> libunwind-acs.so.1 > libacs-signals.so.1"
  expect_equal "$(diff -rq --no-dereference kept root/$public | grep -v "^Only in root" || true)" ""
}

expect_only_our_libraries() {
  local loaded
  loaded=$(in_root --env LD_TRACE_LOADED_OBJECTS=1 "$1")
  expect_in "$loaded" acs-gcc_s.so.1
  expect_equal "$(grep -E '/lib(gcc_s|unwind|c\+\+|c\+\+abi)\.so' <<<"$loaded" |
    grep -v /libunwind-acs/ || true)" ""
}

test_programs_without_a_run_path_get_ours_beside_gccs_and_llvms() {
  make_root "$runtime"
  add_llvms_libraries
  run_ldconfig
  for driver in acs-clang++ acs-g++; do
    flags=(-O1 -fno-rtlib-add-rpath "-Wl,--as-needed")
    $driver "${flags[@]}" -fPIC -shared -x c "$sample/jump.c" -x none "$sample/throw.cpp" \
      -o root/$public/libsample.so
    $driver "${flags[@]}" -facs-signals "$sample/main.cpp" -Lroot/$public -lsample -o main
    expect_only_our_libraries main
    expect_sample_protected in_root main
  done
}

test_library_without_a_run_path_serves_an_unprotected_program() {
  make_root "$runtime"
  aarch64-linux-gnu-gcc -x c - -o host <<<'#include <dlfcn.h>
    int main(void) { return ((int (*)(void))dlsym(dlopen("./library.so", RTLD_NOW), "run"))(); }'
  for driver in acs-clang++ acs-g++; do
    $driver -fno-rtlib-add-rpath -fPIC -shared -x c++ - -o library.so <<<'#include <stdexcept>
      extern "C" int run() try { throw std::range_error(""); } catch (std::exception &) { return 0; }'
    in_root host
  done
}

# dpkg gets a database of its own, in which the runtime's files are in ./root.
test_installed_runtime_gives_dpkg_shlibdeps_the_dependency() {
  mkdir -p database/{info,updates} debian root
  touch database/status debian/control
  dpkg --admindir=database --instdir=root --log=log --force-{architecture,not-root,bad-path} \
    --no-triggers --unpack "$runtime"
  sed -i "s|^|$PWD/root|" database/info/libunwind-acs1.list
  echo 'int main() { throw 1; }' | acs-clang++ -fno-rtlib-add-rpath -x c++ - -o main
  expect_equal "$(dpkg-shlibdeps --admindir=database --ignore-missing-info -O \
    -l"$PWD/root/$public" -l"$ACS_SYSROOT/lib" main)" "shlibs:Depends=libunwind-acs1 (>= $ACS_VERSION)"
}

test_clangd_sees_our_target_and_headers() {
  configure_analysed_project toolchain.cmake _LIBCPP_VERSION
  clangd-22 --compile-commands-dir=out --check=seen.cpp --check-locations=false
}

"$ACS_SOURCE/scripts/install-packages" deb
shared=$(mktemp -d)
trap 'rm -rf "$shared"' EXIT
"$ACS_SOURCE/scripts/fetch-arm64" "$shared/base" deb
cpack --config "$ACS_PREFIX/CPackConfig.cmake" -G DEB -B "$shared"
runtime=$shared/libunwind-acs1_${ACS_VERSION}_arm64.deb
run_tests "$@"
