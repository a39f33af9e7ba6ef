#!/bin/bash
# The linker front goes by the link that the compiler makes, and displaces nothing in it.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

drivers=(acs-clang "acs-clang -fuse-ld=bfd")
[[ $ACS_HAS_GCC == OFF ]] || drivers+=(acs-gcc "acs-gcc -fuse-ld=lld")

# with_each_driver FUNCTION runs it once for each compiler and linker, with the array cc set.
with_each_driver() {
  local driver
  for driver in "${drivers[@]}"; do
    read -ra cc <<<"$driver"
    echo "with $driver"
    "$1"
  done
}

write_main() { echo 'int getpid(void); int main(void) { return !getpid(); }' >main.c; }
run_path_of() { llvm-readelf -d "$1" | sed -n 's/.*(\(R[UN]*PATH\)).*\[\(.*\)\]/\1 \2/p'; }

test_configuration_file_chooses_the_linker_and_the_library() {
  write_main
  echo -fuse-ld=bfd >bfd.cfg
  acs-clang --config ./bfd.cfg main.c -o program
  expect_not_in "$(llvm-readelf -p .comment program)" LLD
  acs-run ./program
  expect_status 0 program
  echo -stdlib=libstdc++ >library.cfg
  build_sample program --config=./library.cfg
  expect_in "$(needed_by program)" libstdc++
  expect_error __cxa_throw build_sample refused --config=./library.cfg -facs-strict
}

test_configuration_file_meets_the_same_refusals() {
  local each
  write_main
  for each in "-flto -fuse-ld=bfd:only lld loads" "-fuse-ld=gold:frame table" \
    "-fsanitize=thread:is not supported" "--target=x86_64-linux-gnu:cannot protect code" \
    "-shared -static:one unwinder"; do
    echo "${each%:*}" >flags.cfg
    expect_error "${each#*:}" acs-clang --config=./flags.cfg main.c -o refused
    [[ ! -e refused ]] || fail "output was left behind"
  done
}

test_configuration_file_chooses_the_kind_of_link() {
  echo "-static -flto" >flags.cfg
  build_sample program --config=./flags.cfg
  expect_equal "$(needed_by program)" ""
  expect_sample_protected acs-run ./program
}

users_own_linker() {
  rm -f ran
  "${cc[@]}" -B"$PWD/tools" main.c -o program
  [[ -e ran ]] || fail "the user's linker did not run"
  expect_status 0 program
}

test_users_own_linker_is_run() {
  write_main
  mkdir tools
  printf '#!/bin/sh\ntouch ran\nexec %s "$@"\n' "$(command -v ld.lld)" >tools/ld.lld
  printf '#!/bin/sh\ntouch ran\nexec aarch64-linux-gnu-ld.bfd "$@"\n' | tee tools/ld >tools/ld.bfd
  chmod +x tools/*
  with_each_driver users_own_linker
  for linker in lld bfd; do
    cc=(acs-clang "--ld-path=$PWD/tools/ld.$linker")
    users_own_linker
  done
}

partial_links() {
  local flag
  for flag in -r -Wl,--relocatable; do
    "${cc[@]}" -nostdlib -no-pie $flag main.o -o part.o
    expect_not_in "$(llvm-nm part.o)" __acs_module
  done
}

test_every_spelling_of_a_partial_link() {
  write_main
  acs-clang -c main.c
  with_each_driver partial_links
  acs-clang -fuse-ld=bfd -nostdlib -no-pie -Wl,-Ur main.o -o part.o
  expect_not_in "$(llvm-nm part.o)" __acs_module
}

test_values_of_linker_options_are_not_read_as_flags() {
  write_main
  acs-clang main.c -Wl,-Map,-shared,--exclude-libs,libgcc_eh.a,-h,libc.so.6 -o ./-r
  expect_in "$(llvm-nm ./-r)" __wrap___libc_start_main
}

own_definitions() {
  local kind
  for kind in -pie -static; do
    "${cc[@]}" $kind main.c libown.a -o program
    expect_equal "$(acs-run ./program)" 123
  done
  "${cc[@]}" main.c ./libown.so -o program
  expect_equal "$(acs-run ./program)" 123
}

test_own_definitions_win() {
  echo 'int backtrace(void) { return 1; } int unw_step(void) { return 2; }
    int thrd_create(void) { return 3; }' >own.c
  echo 'int printf(const char *, ...), backtrace(void), unw_step(void), thrd_create(void);
    int main(void) { printf("%d%d%d", backtrace(), unw_step(), thrd_create()); }' >main.c
  acs-clang -fPIC -c own.c
  llvm-ar rc libown.a own.o
  stock-clang -shared own.o -o libown.so
  with_each_driver own_definitions
}

test_library_with_an_unwinder_of_its_own_comes_after_ours() {
  write_main
  echo 'void _Unwind_Resume(void) {}' | stock-clang -shared -x c - -o libother.so
  echo 'void harmless(void) {}' | stock-clang -shared -x c - -o libharmless.so
  acs-clang main.c -L. -lharmless -lother -o program
  expect_in "$(needed_by program)" "libharmless.so libunwind-acs.so.1 libacs-gcc_s.so.1 libother.so"
}

own_wraps() {
  local kind symbol
  for kind in -pie -static; do
    for symbol in __libc_start_main main; do
      "${cc[@]}" $kind -Wl,--wrap=$symbol main.c $symbol.a -o program
      expect_equal "$(acs-run ./program)" "wrapped, and 0"
      expect_in "$(llvm-objdump -d program)" "<__acs_run_main"
    done
  done
}

test_own_wraps_of_the_start_code_run() {
  cat >start.c <<'END'
extern int wrapped;
int __real___libc_start_main(long, long, long, long, long, long, long);
int __wrap___libc_start_main(long a, long b, long c, long d, long e, long f, long g) {
  wrapped = 1;
  return __real___libc_start_main(a, b, c, d, e, f, g);
}
END
  echo 'extern int wrapped; int __real_main(void);
    int __wrap_main(void) { wrapped = 1; return __real_main(); }' >wrap.c
  printf '%s\n' '#include <acs.h>' '#include <stdio.h>' 'int wrapped;' \
    'int main(void) { printf("%s, and %d\n", wrapped ? "wrapped" : "not", acs_verify_chain()); }' >main.c
  acs-clang -c start.c wrap.c
  llvm-ar rc __libc_start_main.a start.o
  llvm-ar rc main.a wrap.o
  with_each_driver own_wraps
  expect_error "--wrap=main cannot be used with" \
    acs-clang -Wl,--wrap=main,--wrap=__libc_start_main main.c start.o wrap.o
}

test_emulated_tls() {
  local kind
  echo '__thread int count = 3; int main(void) { return ++count - 4; }' >main.c
  for kind in -pie -static -static-libgcc; do
    acs-clang -femulated-tls $kind main.c -o program
    acs-run ./program
  done
}

page_sizes() {
  local size
  for size in 0x1000 0x4000 0x200000; do
    expect_quiet "${cc[@]}" -Wl,-z,max-page-size=$size main.c -o program
    expect_equal "$(llvm-readelf -lW program | awk '$1 == "LOAD" { print $NF }' | sort -u)" $size
    acs-run ./program
    expect_status 0 program
  done
}

test_users_page_size_stands() {
  write_main
  with_each_driver page_sizes
}

test_flags_that_are_overridden_say_so() {
  local flag
  write_main
  for flag in "-z lazy" "-z norelro" --no-eh-frame-hdr "-z common-page-size=4096"; do
    expect_in "$(acs-clang "-Wl,${flag/ /,}" main.c -o program 2>&1)" "warning: $flag is overridden"
    expect_status 0 program
  done
  expect_quiet acs-clang -Wl,-z,lazy,-z,now main.c -o program
}

run_paths() {
  local ours=$ACS_LIBRARIES:/opt/libunwind-acs/lib
  "${cc[@]}" -fPIC -shared main.c -o library.so
  expect_equal "$(run_path_of library.so)" "RPATH $ours"
  "${cc[@]}" -fPIC -shared -Wl,-rpath,/mine main.c -o library.so
  expect_equal "$(run_path_of library.so)" "RUNPATH $ours:/mine"
  "${cc[@]}" -fno-rtlib-add-rpath main.c -o program
  expect_equal "$(run_path_of program)" ""
  acs-run --env "LD_LIBRARY_PATH=$ACS_LIBRARIES" ./program
  "${cc[@]}" -fno-rtlib-add-rpath -fPIC -shared -Wl,-rpath,/mine main.c -o library.so
  expect_equal "$(run_path_of library.so)" "RUNPATH /mine"
}

test_run_paths() {
  write_main
  with_each_driver run_paths
  LD_RUN_PATH=/mine acs-clang -fuse-ld=bfd main.c -o program
  expect_in "$(run_path_of program)" /lib:/mine
  LD_RUN_PATH=/ignored acs-clang -fuse-ld=bfd -Wl,-rpath,/mine main.c -o program
  expect_not_in "$(run_path_of program)" /ignored
}

own_folders() {
  "${cc[@]}" -isystem own main.c -Lown -lunwind -o program
  acs-run ./program
}

test_users_folders_come_before_ours() {
  mkdir own
  echo 'int other_unwinder(void);' >own/libunwind.h
  echo 'int other_unwinder(void) { return 0; }' | stock-clang -c -x c - -o own.o
  llvm-ar rc own/libunwind.a own.o
  printf '#include <libunwind.h>\nint main(void) { return other_unwinder(); }\n' >main.c
  with_each_driver own_folders
}

freestanding() {
  "${cc[@]}" -static -nostdlib start.c -o program
  acs-run ./program
  "${cc[@]}" -static -nostdlib -DSKIP=4 -fno-acs start.c -o program
  expect_equal "$(acs-run ./program || echo $?)" 1
  "${cc[@]}" -static -nostdlib -DSKIP=4 start.c -o program
  expect_error "acs: broken link on return" acs-run ./program
}

test_static_program_without_a_c_library() {
  cat >start.c <<'END'
#ifndef SKIP
#define SKIP 0
#endif
void leaf(void) {}
void calls(void) { leaf(); ((volatile long *)__builtin_frame_address(0))[1] += SKIP; }
void _start(void) { calls(); __asm__ volatile("b 1f; mov x0, 1; b 2f; 1: mov x0, 0; 2: mov x8, 93; svc 0"); }
END
  with_each_driver freestanding
  expect_error "need the runtime" acs-clang -static -nostdlib -facs-strict start.c
}

file_names() {
  local name
  for name in libunwind-acs.so.1 libgcc_s.so.1; do
    expect_equal "$(realpath "$("${cc[@]}" -print-file-name=$name)")" "$ACS_LIBRARIES/$name"
  done
  expect_in "$("$("${cc[@]}" -print-prog-name=ld)" --version)" GNU
  expect_in "$("${cc[@]}" -Wl,--version 2>&1)" GNU
  expect_in "$("${cc[@]}" -Wl,--verbose main.c 2>&1)" "$ACS_LIBRARIES/libacs-module.a"
}

test_queries() {
  write_main
  with_each_driver file_names
}

test_link_longer_than_a_command_line() {
  write_main
  acs-clang -c main.c
  printf -- '-L/absent/%0200d\n' {1..12000} >flags
  acs-clang main.o @flags -o program
  acs-run ./program
}

run_tests "$@"
