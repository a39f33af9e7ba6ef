# shellcheck shell=bash
# A project that parses only with our target and our headers.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# configure_analysed_project TOOLCHAIN_FILE MACRO_OF_THE_CXX_LIBRARY [CXX_FLAGS]
configure_analysed_project() {
  cat >seen.c <<'END'
#include <acs.h>
#include <asm/hwcap.h>
#if !defined __aarch64__ || !defined __ACS__
#error another target
#endif
int seen(void) { return acs_verify_chain() + HWCAP_PACG; }
END
  printf '#include <cstddef>\n#include "seen.c"\n#ifndef %s\n#error another library\n#endif\n' \
    "$2" >seen.cpp
  printf 'cmake_minimum_required(VERSION 3.25)\nproject(seen C CXX)
    add_library(seen OBJECT seen.c seen.cpp)\n' >CMakeLists.txt
  cmake -B out -G Ninja --toolchain "$ACS_PREFIX/share/acs/$1" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
    "-DCMAKE_CXX_FLAGS=-O1 ${3-}"
}
