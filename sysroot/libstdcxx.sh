# shellcheck shell=bash
# shellcheck disable=SC2154 # scripts/sysroot sets what this file does not.
# Builds libstdc++ apart from the rest of GCC, with the options of Debian's own build.

configure_libstdcxx() {
  rm -rf "$work/gcc"
  mkdir -p "$work"/gcc/{libgcc,libstdc++-v3}
  cp "$work/gcc-source/libgcc/gthr-posix.h" "$work/gcc/libgcc/gthr-default.h"
  cd "$work/gcc/libstdc++-v3" || return
  CC=$compiler CXX="$compiler -nostdinc++" CFLAGS='-O2 -pipe' CXXFLAGS='-O2 -pipe -D_GNU_SOURCE' \
    ../../gcc-source/libstdc++-v3/configure "--host=$triple" \
    "--build=$(uname -m)-builder-linux-gnu" --prefix=/usr --with-gcc-major-version-only \
    --disable-multilib --disable-nls --disable-libstdcxx-pch --enable-clocale=gnu \
    --enable-libstdcxx-time=yes --with-default-libstdcxx-abi=new
}

build_libstdcxx() {
  local record
  cd "$work/gcc/libstdc++-v3" || return
  drop_unfinished .
  # libtool's record of an object must not outlive it.
  find . -name '*.lo' -not -path '*/.libs/*' | while read -r record; do
    [[ -f ${record%.lo}.o && ${record##*/} != eh_ptr.lo ]] || rm "$record"
  done
  make -C include
  make "-j$CMAKE_BUILD_PARALLEL_LEVEL" -C libsupc++
  make "-j$CMAKE_BUILD_PARALLEL_LEVEL" -C src
  rm unfinished
}
