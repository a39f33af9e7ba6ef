# shellcheck shell=bash
# shellcheck disable=SC2154 # scripts/sysroot sets what this file does not.
# Builds glibc's libraries, with the paths and the options of Debian's own build.

# Debian's patches are already applied to this archive.
unpack_glibc() {
  rm -rf "$work/glibc-source"
  mkdir "$work/glibc-source"
  tar -xf "$work"/packages/usr/src/glibc/glibc-*.tar.xz -C "$work/glibc-source" --strip-components=1
}

export_glibc_flags() { export ACS_FLAGS="-fplugin-arg-acs_gcc-c-library -I$ACS_TOOLS/include"; }

configure_glibc() {
  local headers=/usr/$triple/include
  export_glibc_flags
  rm -rf "$work/glibc"
  mkdir -p "$work/glibc/kernel-headers"
  cd "$work/glibc" || return
  if [[ -d $headers/linux ]]; then
    ln -s "$headers"/{asm,asm-generic,linux} kernel-headers
  else
    ln -s "/usr/include/$triple/asm" /usr/include/{asm-generic,linux} kernel-headers
  fi
  printf '%s\n' 'build-programs = no' "slibdir = /lib/$triple" 'rtlddir = /lib' \
    "libdir = /usr/lib/$triple" 'complocaledir = /usr/lib/locale' 'sysconfdir = /etc' \
    'vardbdir = /var/lib/misc' 'LIBGD = no' >configparms
  # prctl can change the keys, so it must stay a leaf, which has no link to check.
  echo 'CFLAGS-prctl.c += -fno-stack-protector' >>configparms
  # A made-up builder keeps an arm64 host from running what is half built.
  CC=$compiler CXX=false CFLAGS='-O2 -pipe' MAKEINFO=: ../glibc-source/configure "--host=$triple" \
    "--build=$(uname -m)-builder-linux-gnu" --prefix=/usr "--with-headers=$PWD/kernel-headers" \
    --enable-kernel=3.7 --enable-multi-arch --enable-memory-tagging --enable-bind-now \
    --enable-stack-protector=strong --disable-crypt --disable-werror --disable-build-nscd \
    --without-selinux "--with-pkgversion=Debian GLIBC $(source_version glibc), libunwind-acs"
}

build_glibc() {
  export_glibc_flags
  cd "$work/glibc" || return
  drop_unfinished .
  find . -type f \( -name '*.so' -o -name shlib.lds \) -delete
  make "-j$CMAKE_BUILD_PARALLEL_LEVEL"
  rm -rf "$work/glibc-installed"
  make "-j$CMAKE_BUILD_PARALLEL_LEVEL" install "install_root=$work/glibc-installed"
  rm unfinished
}
