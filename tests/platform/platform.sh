#!/bin/bash
# What the runtime asks of the CPU, the linker and the loader. usage: platform.sh GUARDED [TEST...]
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
guarded=$1
shift

aborted=134
illegal_instruction=132

# expect_death STATUS MESSAGE ACS_RUN_ARGUMENT...: nothing is printed first.
expect_death() {
  local status=0
  acs-run "${@:3}" >out 2>err || status=$?
  expect_equal "$status" "$1"
  expect_equal "$(cat out)" ""
  expect_equal "$(grep -v '^qemu: ' err || true)" "$2"
}

write_greeter() {
  echo '#include <stdio.h>
    __attribute__((constructor(101))) static void early(void) { puts("early"); fflush(stdout); }
    int greet(void) { return puts("hello") < 0; }' >greet.c
  echo 'int greet(void); int main(void) { return greet(); }' >main.c
}

test_cpu_without_pointer_authentication_is_named() {
  local line="acs: this CPU or kernel lacks pointer authentication (FEAT_PAuth)" program
  line+="; a program that is linked with -facs-fallback runs here, without protection"
  write_greeter
  acs-clang -O1 -fPIC -c greet.c main.c
  acs-clang greet.o main.o -o dynamic
  acs-clang -static greet.o main.o -o static
  acs-clang -static-pie greet.o main.o -o static-pie
  acs-clang -shared greet.o -o libgreet.so
  aarch64-linux-gnu-gcc main.c ./libgreet.so -Wl,-rpath-link="$ACS_LIBRARIES" -o unprotected
  for program in dynamic static static-pie unprotected; do
    expect_equal "$(acs-run --cpu max ./$program | xargs)" "early hello"
    expect_death $aborted "$line" --cpu cortex-a72 ./$program
  done
  # The control: the same code, without the runtime.
  stock-clang greet.o main.o -Wl,--defsym=__acs_return_violation=main -o bare
  expect_death $illegal_instruction "" --cpu cortex-a72 ./bare
}

test_table_of_unknown_version_is_refused_by_name() {
  local cause="unknown frame table version 99; this runtime reads versions 1 to 2"
  write_greeter
  acs-clang -shared -fPIC greet.c -o libgreet.so
  acs-clang main.c "$PWD/libgreet.so" -o dynamic
  acs-clang -static main.c greet.c -o static
  acs-clang -x c - -o opens <<<'#include <dlfcn.h>
    int main(int argc, char **argv) { return !dlopen(argv[1], RTLD_NOW); }'
  expect_equal "$(acs-run ./opens ./libgreet.so)" early
  set_table_version libgreet.so 00000063
  set_table_version static 00000063
  expect_death $aborted "acs: cannot load $PWD/libgreet.so: $cause" ./dynamic
  expect_death $aborted "acs: cannot load ./libgreet.so: $cause" ./opens ./libgreet.so
  expect_death $aborted "acs: cannot load $(pwd -P)/static: $cause" ./static
}

# build_guard INSTRUCTION makes a copy of the C library whose setjmp guards the PC and SP by
# inverting their low byte and then applying the instruction to x1.
build_guard() {
  local address
  cp "$(aarch64-linux-gnu-gcc -print-file-name=libc.so.6)" .
  address=$(llvm-nm --dynamic libc.so.6 | awk '$3 ~ /^__sigsetjmp@@/ { print $1 }')
  stock-clang -c -x assembler - -o guard.o <<END
    nop // which _setjmp skips
    eor x1, x30, #0xff; $1; str x1, [x0, #88]
    mov x1, sp; eor x1, x1, #0xff; $1; str x1, [x0, #104]
    mov w0, #0; ret
END
  llvm-objcopy -O binary guard.o guard
  dd if=guard of=libc.so.6 bs=1 seek=$((16#$address)) conv=notrunc status=none
}

test_pointer_guard_is_learnt_from_the_c_library_or_refused() {
  acs-clang -O1 -x c - -o app <<'END'
    #include <setjmp.h>
    int main(void) {
      static sigjmp_buf buffer;
      unsigned long sp;
      if (sigsetjmp(buffer, 0) == 0)
        siglongjmp(buffer, 1);
      __asm__ volatile("mov %0, sp" : "=r"(sp));
      return buffer->__jmpbuf[13] != __builtin_rotateleft64(sp ^ 0xff, 17);
    }
END
  build_guard 'ror x1, x1, #47'
  expect_quiet acs-run --env LD_LIBRARY_PATH=. ./app
  build_guard 'rev x1, x1'
  expect_error "acs: this C library guards the pointers" acs-run --env LD_LIBRARY_PATH=. ./app
}

test_full_relro_and_no_executable_stack() {
  local file headers
  write_greeter
  acs-clang -fPIC -c greet.c main.c
  acs-clang -Wl,-z,lazy,-z,norelro greet.o main.o -o program
  acs-clang -shared greet.o -o library.so
  for file in "$ACS_LIBRARIES"/*.so.1 program library.so "$guarded"; do
    headers=$(llvm-readelf --program-headers --dynamic "$file")
    expect_in "$headers" GNU_RELRO
    [[ $file == "$guarded" ]] || expect_in "$headers" BIND_NOW
    expect_equal "$(awk '$1 == "GNU_STACK" { print $7 }' <<<"$headers")" RW
    expect_equal "$(grep -c 'RWE' <<<"$headers" || true)" 0
    expect_equal "$(query .relro "$file")" full
  done
}

# The archives' members, without LLVM's.
our_members() {
  llvm-ar t "$1" | grep -vxFf <(for archive in "$ACS_PREFIX"/stock/lib/*.a; do llvm-ar t "$archive"; done)
}

test_every_object_of_ours_is_marked_for_bti() {
  local archive members
  for archive in "$ACS_LIBRARIES"/lib{unwind-acs,acs-module,acs-signals,c++abi}.a; do
    mapfile -t members < <(our_members "$archive")
    llvm-ar x "$archive" "${members[@]}"
    expect_equal "$(llvm-readelf --notes "${members[@]}" | grep -c 'feature: BTI')" ${#members[@]}
    # GNU ld would take an object without this section to need an executable stack.
    expect_equal "$(llvm-readelf --sections "${members[@]}" | grep -c 'GNU-stack')" ${#members[@]}
  done
}

test_every_exported_function_of_ours_starts_with_a_landing_pad() {
  local archive members exported padded
  for archive in "$ACS_LIBRARIES"/lib{unwind-acs,c++abi}.a; do
    mapfile -t members < <(our_members "$archive")
    llvm-ar x "$archive" "${members[@]}"
    exported=$(llvm-readelf --symbols "${members[@]}" |
      awk '$4 == "FUNC" && $5 != "LOCAL" && $6 == "DEFAULT" && $7 != "UND" { print $8 }' | sort -u)
    padded=$(llvm-objdump -d --show-all-symbols --no-show-raw-insn "${members[@]}" |
      awk '/>:$/ { names = names $2 "\n"; next } $2 == "bti" && $3 ~ /c/ { printf "%s", names } NF { names = "" }' |
      tr -d '<>:' | sort -u)
    [[ $(wc -l <<<"$exported") -gt 20 ]] || fail "found too few functions in $archive"
    expect_equal "$(comm -23 <(echo "$exported") <(echo "$padded"))" ""
  done
}

test_runtime_works_on_guarded_pages() {
  expect_equal "$(acs-run --cpu max,pauth-impdef=on "$guarded")" "7 steps"
  expect_death $illegal_instruction "" --cpu max,pauth-impdef=on "$guarded" control
}

is_marked() { llvm-readelf --notes "$1" | grep 'feature: BTI' >/dev/null; }

# Debian 13's files are marked and Debian 12's are not. On either, we must not be the difference.
test_static_program_and_our_libraries_are_marked_when_the_systems_files_are() {
  local flags=(-O1 -mbranch-protection=standard) expected=lost file
  build_sample app "${flags[@]}" -static -Wl,-z,bti-report=warning 2>warnings
  expect_equal "$(grep 'libunwind-acs\|libacs-' warnings | grep -v libunwind.cpp.o || true)" ""
  if is_marked "$(aarch64-linux-gnu-gcc -print-file-name=crt1.o)"; then
    expected=on
    for file in "$ACS_LIBRARIES"/*.so.1; do
      is_marked "$file" || fail "$file is not marked"
    done
  fi
  expect_equal "$(query .bti app "$ACS_LIBRARIES"/lib{acs-signals,unwind}.so.1)" "$expected on on"
  expect_sample_protected acs-run ./app
}

test_library_is_marked_when_its_inputs_allow() {
  local flags=(-O1 -fPIC -mbranch-protection=standard)
  acs-clang "${flags[@]}" -c "$sample/jump.c"
  acs-clang++ "${flags[@]}" -c "$sample/throw.cpp"
  acs-clang++ "${flags[@]}" -c "$sample/main.cpp" -Dmain=sample_main
  acs-clang++ -shared -nostartfiles jump.o throw.o main.o -o libsample.so
  expect_in "$(llvm-readelf --notes libsample.so)" "feature: BTI"
  echo 'int sample_main(int, char **); int main(int n, char **v) { return sample_main(n, v); }' >start.cpp
  acs-clang++ start.cpp ./libsample.so -o app
  expect_sample_protected acs-run --cpu max,pauth-impdef=on ./app

  # The control: with an input that has no landing pad, forcing the mark is fatal.
  acs-clang -c -x assembler - -o bare.o <<<'bare: ret; .section .init_array, "aw"; .xword bare'
  acs-clang++ -shared -nostartfiles -Wl,-z,force-bti {jump,throw,main,bare}.o -o libsample.so 2>warnings
  expect_in "$(cat warnings)" bare.o
  expect_not_in "$(cat warnings)" libacs-module.a
  expect_death $illegal_instruction "" --cpu max,pauth-impdef=on ./app
}

run_tests "$@"
