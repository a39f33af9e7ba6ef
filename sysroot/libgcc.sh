# shellcheck shell=bash
# shellcheck disable=SC2154 # scripts/sysroot sets what this file does not.
# Builds GCC's start files, and those members of libgcc.a that save x30. libgcc's own makefile needs
# a whole build of GCC, but the plugin headers hold all that these files take from one.

compile_for_libgcc() {
  local source=$work/gcc-source
  "$ACS_PREFIX/bin/acs-gcc" -c -O2 -w -fPIC -fno-stack-protector -fbuilding-libgcc -DIN_GCC \
    -fvisibility=hidden -DHIDE_EXPORTS \
    -DIN_LIBGCC2 -DHAVE_CC_TLS -I. -I"$source/libgcc/config/aarch64" -I"$source/libgcc" \
    -I"$source/include" -I"$source/gcc" \
    -I"$(aarch64-linux-gnu-gcc -print-file-name=plugin/include)" "$@"
}

# Assembly has no C source, and stays as it is.
rebuild_member() {
  local name=${1%.o} source=$work/gcc-source/libgcc folder
  if grep -qw "L$name" "$source/libgcc2.c"; then
    compile_for_libgcc "-DL$name" "$source/libgcc2.c" -o "$1"
  else
    for folder in config/aarch64 soft-fp .; do
      [[ -f $1 || ! -f $source/$folder/$name.c ]] ||
        compile_for_libgcc "$source/$folder/$name.c" -o "$1"
    done
  fi
  [[ -f $1 ]] || return 0
  aarch64-linux-gnu-ar r libgcc.a "$1"
}

build_libgcc() {
  local member report flags=(-fno-toplevel-reorder -fno-inline -fno-exceptions)
  rm -rf "$ACS_LIBGCC"
  mkdir "$ACS_LIBGCC"
  cd "$ACS_LIBGCC" || return
  printf '#define USED_FOR_TARGET\n#include "ansidecl.h"\n' >tconfig.h
  touch libgcc_tm.h auto-target.h
  cp "$(aarch64-linux-gnu-gcc -print-libgcc-file-name)" libgcc.a
  # It has gaps, which is status 1.
  report=$("$ACS_PREFIX/bin/acs-check" --count-libraries libgcc.a) || [[ $? -eq 1 ]]
  sed -n 's/^ *\([^ ]*\.o\): .*/\1/p' <<<"$report" | sort -u | while read -r member; do
    rebuild_member "$member"
  done

  local crtstuff=$work/gcc-source/libgcc/crtstuff.c
  compile_for_libgcc "${flags[@]}" -DCRT_BEGIN "$crtstuff" -o crtbegin.o
  compile_for_libgcc "${flags[@]}" -DCRT_BEGIN -DCRTSTUFFS_O "$crtstuff" -o crtbeginS.o
  # Debian's registers .eh_frame for static programs without an index. The driver always makes one.
  cp crtbegin.o crtbeginT.o

  # The archive comes first, since our libgcc_s has LLVM's arithmetic, which is not protected.
  mkdir shared
  echo 'INPUT(-lgcc libgcc_s.so.1 libunwind-acs.so.1)' >shared/libgcc_s.so
}
