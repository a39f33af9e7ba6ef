# shellcheck shell=bash
# shellcheck disable=SC2154 # scripts/sysroot sets what this file does not.
# Unpacks the parts of GCC's source that libgcc and libstdc++ need, with Debian's patches.

gcc_parts=(libstdc++-v3 libgcc libiberty libbacktrace include config config-ml.in config.guess
  config.sub install-sh ltmain.sh missing depcomp compile mkinstalldirs COPYING3 COPYING.RUNTIME
  gcc/BASE-VER gcc/DATESTAMP gcc/tsystem.h gcc/common/config/aarch64)

# Debian's rules hold the list, with conditions.
gcc_patch_names() {
  # shellcheck disable=SC2016 # make expands it.
  make --silent -C "$1" -f debian/rules.patch --eval 'names: ; @echo $(debian_patches)' names \
    GFDL_INVARIANT_FREE=yes derivative=Debian "distrelease=$(debian_codename)" \
    DEB_TARGET_ARCH=arm64 DEB_TARGET_ARCH_OS=linux stampdir=unused patch_stamp=unused
}

unpack_gcc() {
  local package=$work/packages/usr/src/gcc-$gcc_major names name part patterns=()
  rm -rf "$work/gcc-source"
  mkdir "$work/gcc-source"
  tar -xf "$package"/gcc-"$gcc_major".*.tar.xz -C "$work/gcc-source" --strip-components=1 \
    --wildcards --no-wildcards-match-slash "${gcc_parts[@]/#/*/}"
  for part in "${gcc_parts[@]}"; do
    patterns+=(-i "$part" -i "$part/*")
  done
  names=$(gcc_patch_names "$package")
  for name in $names; do
    filterdiff --strip-match=2 "${patterns[@]}" -x '*/doc/*' --clean \
      "$package/debian/patches/$name.diff" |
      patch -p2 --batch --forward --no-backup-if-mismatch -d "$work/gcc-source"
  done
}
