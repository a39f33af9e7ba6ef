#!/bin/bash
# acs-gcc and acs-g++, where they differ from the drivers for clang.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

write_main() { echo 'int getpid(void); int main(void) { return !getpid(); }' >main.c; }

test_sample_with_each_linker() {
  acs-gcc -O2 -fPIC -c "$sample/jump.c"
  acs-g++ -O2 -fPIC -c "$sample/throw.cpp" "$sample/main.cpp"
  local linker
  for linker in bfd lld; do
    acs-g++ -fuse-ld=$linker -shared jump.o throw.o -o libsample.so
    acs-g++ -fuse-ld=$linker main.o ./libsample.so -o dynamic
    acs-g++ -fuse-ld=$linker -static jump.o throw.o main.o -o static
    expect_in "$(needed_by libsample.so)" libstdc++.so.6
    expect_sample_protected acs-run ./dynamic
    expect_sample_protected acs-run ./static
    expect_status 0 libsample.so dynamic
  done
  expect_in "$(llvm-readelf -p .comment dynamic)" LLD
}

test_objects_of_both_compilers_mix() {
  acs-clang -O2 -facs=masked -c "$sample/jump.c"
  acs-clang++ -O2 -stdlib=libstdc++ -flto -c "$sample/throw.cpp"
  acs-g++ -O2 -fuse-ld=lld jump.o throw.o "$sample/main.cpp" -o mixed
  expect_sample_protected acs-run ./mixed
  expect_status 0 mixed
}

# GCC spreads even one file over .text, .text.startup and .text.unlikely.
test_partial_link_keeps_the_table_in_order() {
  echo 'int getpid(void); __attribute__((cold)) int rare(void) { return getpid() + 1; }
    int usual(void) { return getpid() + 2; }' >other.c
  write_main
  acs-gcc -O2 -c main.c other.c
  acs-gcc -r other.o main.o -o both.o
  acs-gcc both.o -o program
  acs-run ./program
  expect_status 0 both.o program
}

test_unused_code_is_collected_with_its_entry() {
  write_main
  echo 'int unused(void) { return getpid() + 1; }' >>main.c
  acs-gcc -O2 -ffunction-sections -Wl,--gc-sections main.c -o program
  acs-run ./program
  expect_status 0 program
  expect_not_in "$(llvm-nm program)" unused
}

test_protection_travels_with_lto_objects() {
  echo 'int getpid(void); __attribute__((noinline)) int NAME(void) { return getpid() + 1; }' >f.c
  echo 'int with(void), without(void); int main(void) { return with() - without(); }' >main.c
  acs-gcc -O2 -flto -DNAME=with -c f.c -o with.o
  acs-gcc -O2 -flto -DNAME=without -fno-acs -c f.c -o without.o
  local flag
  for flag in -facs=wide -fno-acs; do
    acs-gcc -O2 -flto -rdynamic $flag main.c with.o without.o -o program
    acs-run ./program
    expect_equal "$(mode_of program with) $(mode_of program without)" "wide none"
  done
}

test_bound_longjmp_applies_to_the_unit() {
  local flags
  for flags in -O0 "-O2 -D_FORTIFY_SOURCE=2" "-O2 -flto"; do
    # shellcheck disable=SC2086
    acs-gcc $flags -fPIC -facs-longjmp=bound -c "$sample/jump.c"
    acs-gcc -shared jump.o -o libjump.so
    expect_equal "$(llvm-nm -uj libjump.so | grep longjmp | cut -d@ -f1)" __acs_longjmp_bound
  done
}

test_headers_and_macro() {
  printf '#include <%s.h>\n' acs libunwind unwind >f.c
  # Only GCC's <unwind.h> has this type.
  echo '_Unwind_Internal_Ptr word = __ACS__;' >>f.c
  expect_quiet acs-gcc -Wall -c f.c
  expect_error __ACS__ acs-gcc -fno-acs -c f.c
}

test_values_of_options_are_not_inputs() {
  expect_in "$(acs-gcc -v -dumpbase name -imultiarch name 2>&1)" "gcc version"
  expect_equal "$(acs-gcc -dumpmachine)" aarch64-linux-gnu
}

test_link_is_the_one_that_gcc_makes() {
  write_main
  printf '*self_spec:\n+ -static\n\n' >static.specs
  local flags
  for flags in --static-pie -specs=static.specs; do
    acs-gcc $flags main.c -o program
    expect_equal "$(needed_by program)" ""
    acs-run ./program
  done
  acs-gcc -static-pie -no-pie main.c -o program
  expect_in "$(needed_by program)" libunwind-acs.so.1
  acs-run ./program
  printf '*self_spec:\n+ -flto -fuse-ld=lld\n\n' >lto.specs
  expect_error "only GNU ld loads the plugin" acs-gcc -specs=lto.specs main.c
}

test_any_header_is_precompiled_and_not_linked() {
  echo 'inline int one() { return 1; }' >one.tcc
  expect_quiet acs-g++ one.tcc
  expect_equal "$(echo *)" "one.tcc one.tcc.gch"
}

test_empty_word_in_a_response_file_is_an_argument() {
  write_main
  echo "-L '' main.c -o program" >flags
  acs-gcc @flags
  acs-run ./program
}

test_sanitizer_named_by_the_user_comes_first() {
  write_main
  acs-gcc -Wl,--no-as-needed main.c -lasan -o program
  [[ $(needed_by program) == libasan* ]] || fail "$(needed_by program)"
}

test_trampoline_gets_its_stack_and_acs_check_says_so() {
  echo '__attribute__((noipa)) int call(int (*f)(void)) { return f(); }
    int main(int count) { int nested(void) { return count - 1; } return call(nested); }' >f.c
  acs-gcc f.c -o program
  acs-run ./program
  expect_equal "$(query '.problems[]' program)" executable-stack
}

test_refusals() {
  write_main
  expect_error "-facs=masked needs acs-clang" acs-gcc -facs=masked -c main.c
  expect_error "-facs=nomask needs acs-clang" acs-g++ -facs=nomask -c main.c
  expect_error "-stdlib=libc++ needs acs-clang++" acs-g++ -stdlib=libc++ -c main.c
  expect_error "only GNU ld loads the plugin" acs-gcc -flto -fuse-ld=lld main.c
  expect_error "frame table" acs-gcc -fuse-ld=gold main.c
  expect_error "-facs-strict cannot be used with" acs-g++ -facs-strict main.c
  expect_equal "$(ls)" main.c
}

run_tests "$@"
