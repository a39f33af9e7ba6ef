# shellcheck shell=bash
# shellcheck disable=SC2154 # scripts/sysroot sets what this file does not.
# Lays the libraries out as the root of a system, in the toolchain and in a tarball.

tarball_path() {
  local version
  version=$("$build/bin/acs-run" --version)
  echo "$build/packages/libunwind-acs-sysroot-${version##* }-$triple.tar.gz"
}

# As on Debian, /lib is /usr/lib.
add_glibc() {
  local libraries=$1/usr/lib/$triple installed=$work/glibc-installed link
  cp -a "$installed/usr/lib/$triple/." "$installed/lib/$triple/." "$libraries"
  cp -a "$installed/lib/ld-linux-aarch64.so.1" "$libraries"
  ln -s usr/lib "$1/lib"
  ln -s "$triple/ld-linux-aarch64.so.1" "$1/usr/lib"
  for link in "$libraries"/*.so; do
    [[ ! -L $link ]] || ln -sf "$(basename "$(readlink "$link")")" "$link"
  done
  # The linker would look for absolute names on the host.
  for link in "$libraries"/lib{c.so,m.so,m.a}; do
    [[ -L $link ]] || ! grep -qI GROUP "$link" || sed -i '/^GROUP/s| /[^ ]*/| |g' "$link"
  done
  printf 'open %s\naddlib %s\nsave\n' "$libraries/libc.a" "$ACS_PARTS/libstatic.a" | "$triple-ar" -M
}

add_gcc() {
  local libraries=$1/usr/lib/$triple built=$work/gcc/libstdc++-v3
  cp -a "$ACS_LIBGCC"/{libgcc.a,shared/libgcc_s.so,crt*.o} "$built"/src/.libs/libstdc++.{a,so*} \
    "$built/libsupc++/.libs/libsupc++.a" "$libraries"
  find "$built/src" \( -name 'libstdc++fs.a' -o -name 'libstdc++exp.a' \) -exec cp {} "$libraries" \;
}

add_runtime_and_notices() {
  local notices=$1/usr/share/doc/libunwind-acs-sysroot package
  cp -a "$build/lib/acs/$triple/lib"/*.so.1 "$1/usr/lib/$triple"
  rm "$1/usr/lib/$triple"/{lib,acs-}c++*
  mkdir -p "$notices"
  cp -a "$build/share/doc/libunwind-acs" "$1/usr/share/doc"
  cp "$root/sysroot/copyright" "$notices"
  cp "$work/packages/usr/src/glibc/debian/copyright" "$notices/copyright.glibc"
  cp "$work/packages/usr/src/gcc-$gcc_major/debian/copyright" "$notices/copyright.gcc"
  cp "$work"/glibc-source/{COPYING.LIB,LICENSES} "$work"/gcc-source/{COPYING3,COPYING.RUNTIME} \
    "$notices"
  for package in glibc "gcc-$gcc_major"; do
    echo "$package-source $(source_version "$package")"
  done >"$notices/sources"
}

# For acs-run, and not for the tarball: libatomic, libgomp and the like, last in the loader's search.
link_other_libraries() {
  local library
  for library in "/usr/$triple/lib"/lib*.so.?; do
    [[ ! -f $library || -e $1/usr/lib/$triple/${library##*/} ]] || ln -s "$library" "$1/usr/lib"
  done
}

assemble() {
  local draft=$work/draft sysroot=$build/lib/acs/$triple/sysroot tarball
  tarball=$(tarball_path)
  rm -rf "$draft" "$build/sysroot-draft"
  mkdir -p "$draft/usr/lib/$triple" "${tarball%/*}"
  add_glibc "$draft"
  add_gcc "$draft"
  add_runtime_and_notices "$draft"
  chmod -R u+w,go=u-w "$draft"
  tar -czf "$tarball.partial" -C "$draft" --sort=name --owner=0 --group=0 lib usr
  mv "$tarball.partial" "$tarball"
  link_other_libraries "$draft"
  # The work folder may be on another file system, and the driver must never see half a sysroot.
  mv "$draft" "$build/sysroot-draft"
  [[ ! -e $sysroot ]] || mv "$sysroot" "$build/sysroot-draft/old"
  mv "$build/sysroot-draft" "$sysroot"
  rm -rf "$sysroot/old"
}
