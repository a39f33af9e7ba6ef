#!/bin/bash
# The driver stands in for clang when it does not link.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

write_source() { echo 'int g(void); int f(void) { return g() + 1; }' >"${1:-f.c}"; }

test_default_mode_is_wide() {
  write_source
  acs-clang -c f.c
  expect_equal "$(mode_of f.o f)" wide
}

test_last_mode_flag_wins() {
  write_source
  for mode in wide masked nomask; do
    acs-clang -O2 -c f.c -fno-acs -facs=$mode
    expect_equal "$(mode_of f.o f)" $mode
  done
  acs-clang -O2 -c f.c -facs=masked -fno-acs
  expect_equal "$(mode_of f.o f)" none
}

test_macro_is_defined_unless_unprotected() {
  expect_in "$(acs-clang -E -dM -x c /dev/null)" "#define __ACS__ 1"
  expect_not_in "$(acs-clang -E -dM -x c /dev/null -fno-acs)" __ACS__
}

test_no_step_adds_a_warning() {
  write_source
  for driver in acs-clang acs-clang++; do
    for step in -c -S -E -M -MM -fsyntax-only; do
      expect_quiet $driver -Werror -Wall $step -x c f.c -o out -unwindlib=libunwind-acs \
        -facs-strict -facs-signals -facs-longjmp=bound
    done
  done
}

test_naming_the_cxx_library_adds_no_warning() {
  printf '#include <version>\n#ifndef _LIBCPP_VERSION\n#error\n#endif\n' >f.cpp
  expect_quiet acs-clang++ -Werror -c f.cpp -stdlib=libc++
  expect_quiet acs-clang++ -Werror -c f.cpp -stdlib=libstdc++ --stdlib libc++
}

test_warnings_about_the_users_flags_remain() {
  write_source
  expect_error "'linker' input unused" acs-clang -Werror -c f.c -lm
}

test_assembly_output_assembles_to_the_same_code_and_table() {
  write_source
  acs-clang -O2 -c f.c -o direct.o
  acs-clang -O2 -S f.c
  cp f.s preprocessed.S
  expect_quiet acs-clang -Werror -c f.s preprocessed.S
  for object in f.o preprocessed.o; do
    expect_equal "$(llvm-objdump -s $object | tail -n +3)" "$(llvm-objdump -s direct.o | tail -n +3)"
  done
}

test_save_temps_is_protected() {
  write_source
  acs-clang -O2 -save-temps -facs=masked -c f.c
  expect_equal "$(mode_of f.o f)" masked
}

test_dependency_files_are_as_clangs() {
  echo '#include "mine.h"' >f.c
  touch mine.h
  expect_equal "$(acs-clang -MM f.c)" "f.o: f.c mine.h"
  acs-clang -c f.c -MMD -MF deps -MT -facs=target
  expect_equal "$(cat deps)" "-facs=target: f.c mine.h"
}

test_source_on_standard_input() {
  write_source
  acs-clang -c -x c - -o f.o <f.c
  expect_equal "$(mode_of f.o f)" wide
}

test_precompiled_header_is_not_linked() {
  echo 'enum { answer = 42 };' >prefix.h
  expect_quiet acs-clang prefix.h -o prefix.pch
  expect_quiet acs-clang -x c-header prefix.h -o prefix.pch
  echo 'int f(void) { return answer; }' >f.c
  expect_quiet acs-clang -include-pch prefix.pch -c f.c
}

test_users_own_architecture_is_kept() {
  write_source
  for flag in -march=armv8-a -march=armv8.2-a+sve -mcpu=cortex-a72 -mcpu=neoverse-v1; do
    expect_quiet acs-clang -O2 -c f.c $flag
    expect_equal "$(mode_of f.o f)" wide
  done
  expect_in "$(acs-clang -E -dM -x c /dev/null -march=armv8.2-a+sve)" __ARM_FEATURE_SVE
  expect_not_in "$(acs-clang -E -dM -x c /dev/null)" __ARM_FEATURE_SVE
}

test_other_spellings_of_our_target() {
  write_source
  for target in aarch64-linux-gnu aarch64-unknown-linux-gnu arm64-linux-gnu; do
    expect_quiet acs-clang -c f.c --target=$target
    expect_equal "$(mode_of f.o f)" wide
  done
}

test_each_cxx_library_has_its_own_headers() {
  printf '#include <%s>\n' cstddef cxxabi.h unwind.h libunwind.h acs.h >f.cpp
  expect_in "$(acs-clang++ -E -dM f.cpp)" _LIBCPPABI_VERSION
  macros=$(acs-clang++ -E -dM f.cpp -stdlib=libstdc++)
  expect_in "$macros" __GLIBCXX__
  expect_not_in "$macros" _LIBCPP
  expect_error "'cstddef' file not found" acs-clang++ -nostdinc++ -E f.cpp
  expect_error "'acs.h' file not found" acs-clang -nostdinc -E -include acs.h -x c /dev/null
}

test_version_starts_as_clangs() {
  expect_equal "$(acs-clang --version | sed -n 1p)" "$(clang --version | sed -n 1p)"
  expect_in "$(acs-clang -v 2>&1)" "Target: aarch64-unknown-linux-gnu"
  expect_equal "$(acs-clang -dumpmachine)" aarch64-unknown-linux-gnu
}

test_no_input_is_clangs_error() {
  expect_error "no input files" acs-clang
  expect_error "no input files" acs-clang -O2 -o out -I include
}

test_language_survives_a_symbolic_link() {
  ln -s "$ACS_PREFIX/bin/acs-clang++" compiler
  touch f.c
  expect_in "$(./compiler -E -dM -w f.c)" __cplusplus
}

test_response_files_nest_and_hold_our_flags() {
  write_source "a b.c"
  echo '-facs=nomask "a b.c"' >inner
  printf -- '-c @inner\r\n-o a\\ b.o' >outer
  acs-clang @outer
  expect_equal "$(mode_of "a b.o" f)" nomask
}

test_response_files_are_split_as_by_clang() {
  printf '\xef\xbb\xbf' >flags
  cat >>flags <<'EOF'
-DV1=a\ b '-DV2="x y"' "-DV3='\"'"	-DV4=a"b c"'d e' -DV5=\\n '-DV6=a\'b' -I "" -DV7 "-DV8=open
EOF
  ours=$(acs-clang -w -E -dM -x c /dev/null @flags | grep 'define V')
  expect_equal "$ours" "$(clang -w -E -dM -x c /dev/null @flags | grep 'define V')"
  expect_in "$ours" "V8 open"
}

test_response_file_larger_than_a_command_line() {
  # Linux takes no single argument of more than 128 KiB.
  printf -- '-DLONG=\\"%0200000d\\"\n' 0 >flags
  echo '_Static_assert(sizeof LONG == 200001, ""); int g(void); int f(void) { return g(); }' >f.c
  acs-clang -c f.c -facs=masked @flags
  expect_equal "$(mode_of f.o f)" masked
}

run_tests "$@"
