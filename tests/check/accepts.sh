#!/bin/bash
# No false alarms. usage: accepts.sh GOOGLETEST_PROGRAM [TEST...]
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
googletest=$1
shift

test_every_frame_shape_in_every_mode() {
  local mode modes
  for mode in wide masked nomask; do
    acs-clang -c -facs=$mode -O0 "$fixtures/shapes.c" -o 0.o
    acs-clang -c -facs=$mode -O2 -fomit-frame-pointer -fstack-clash-protection -fPIC \
      "$fixtures/shapes.c" -o 2.o
    acs-clang -c -facs=$mode -Oz -mbranch-protection=standard -fstack-protector-all \
      -mharden-sls=retbr -ffunction-sections "$fixtures/shapes.c" -o z.o
    expect_status 0 0.o 2.o z.o
    # A function that calls setjmp, or takes SP from x29, has a wide link in every mode.
    modes=$(query '.verified | del(.leaf) | map_values(select(. > 0)) | keys[]' 2.o)
    expect_equal "$(tr ' ' '\n' <<<"$modes" | sort | xargs)" "$(printf '%s\n' $mode nonce wide | sort -u | xargs)"
    expect_equal "$(query '.verified | add' 2.o)" "$(llvm-nm 2.o | grep -c ' T ')"
  done
}

test_hardening_against_speculation() {
  local flags
  for flags in -O0 "-O2 -facs=masked" "-Oz -facs=nomask -fomit-frame-pointer" \
    "-O2 -mharden-sls=all"; do
    # shellcheck disable=SC2086 # several flags
    acs-clang -c -mspeculative-load-hardening $flags "$fixtures/shapes.c" "$fixtures/victim.cpp"
    expect_in "$(llvm-objdump -d victim.o)" csetm
    expect_status 0 shapes.o victim.o
  done
}

test_what_linkers_do_to_code() {
  echo 'int use(void *p) { return !p; } int other(int a) { return a; } void pops_arguments(void) {}
    _Thread_local int per_thread; int main(void) { return 0; }' >rest.c
  acs-clang -O2 -fPIC -c "$fixtures/shapes.c" rest.c
  acs-clang -r shapes.o rest.o -o partial.o
  acs-clang -shared shapes.o -o library.so
  acs-clang -static partial.o -o static
  acs-clang -no-pie -Wl,-z,pac-plt shapes.o rest.o -o fixed
  expect_status 0 partial.o library.so static fixed
}

test_linkers_patch_for_a_cortex_a53_erratum() {
  acs-clang -O2 -Wl,--fix-cortex-a53-843419 -x c - -o app <<'END'
int getpid(void);
long cell;
int main(void) {
  __asm__ volatile(".balign 4096; .rept 1022; nop; .endr;"
                   "adrp x9, cell; ldr x10, [sp]; ldr x11, [x9, :lo12:cell]" ::: "x9", "x10", "x11");
  return getpid() + 1;
}
END
  expect_in "$(llvm-nm app)" __CortexA53843419
  expect_status 0 app
}

test_ordinary_program_names_start_up_code_apart() {
  build_sample app
  llvm-strip app -o stripped
  expect_status 0 app stripped
  for file in app stripped; do
    expect_equal "$(query '[.unprotected[] | "\(.name):\(.origin)"] | sort[]' $file)" \
      "__do_global_dtors_aux:start-up _fini:start-up _init:start-up"
  done
  expect_equal "$(query '.unwinder, .longjmp, .relro' app)" "libunwind-acs libunwind-acs full"
  expect_in "$(acs-check app)" "app (dynamically linked): protected"
}

test_link_time_optimization() {
  build_sample full -flto -Wl,--gc-sections,--icf=all -ffunction-sections
  build_sample thin -flto=thin -facs=masked -facs-strict -facs-signals
  expect_status 0 full thin
  expect_equal "$(query '.policies[]' thin)" "strict signals"
}

test_static_program_stripped_or_not() {
  build_sample app -static
  llvm-strip app -o stripped
  llvm-objcopy --strip-sections app headerless
  expect_status 0 app stripped headerless
  local summary='.verified, .unwinder, .longjmp, (.unprotected | length) | tojson'
  expect_equal "$(query "$summary" stripped)" "$(query "$summary" app)"
  expect_equal "$(query "$summary" headerless)" "$(query "$summary" app)"
  expect_equal "$(query '.unwinder, .longjmp' app)" "libunwind-acs-built-in libunwind-acs-built-in"
  expect_equal "$(query '.unprotected[] | select(.name == "abort") | .origin' \
    stripped)" libc
  expect_in "$(acs-check app)" "protected, apart from"
  expect_status 1 --count-libraries app
}

# It gathers the cold functions of all objects in one place, away from the rest of their libraries.
test_stripped_static_program_from_gnu_ld() {
  acs-clang++ -O1 -static -fuse-ld=bfd -x c++ - -o app <<<'#include <exception>
    #include <locale>
    int main() { std::rethrow_if_nested(std::exception()); return std::locale("C").name().empty(); }'
  aarch64-linux-gnu-strip app -o stripped
  expect_status 0 app stripped
  expect_equal "$(query '.unprotected | length' stripped)" "$(query '.unprotected | length' app)"
}

test_googletest() {
  llvm-strip "$googletest" -o stripped
  llvm-objcopy --strip-sections "$googletest" headerless
  expect_status 0 "$googletest" stripped headerless
  expect_equal "$(query '.verified.wide > 500' stripped)" true
}

run_tests "$@"
