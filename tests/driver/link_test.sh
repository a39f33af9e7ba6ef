#!/bin/bash
# What the driver links.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

test_control_lands_in_a_dead_frame() {
  stock-clang++ -O1 -x c "$sample/jump.c" -x none "$sample"/{throw,main}.cpp -o main
  expect_equal "$(acs-run main expired)" "landed in a dead frame"
}

test_program_runs_under_plain_qemu() {
  expect_quiet build_sample main -Werror -unwindlib=libunwind-acs
  expect_sample_protected env -i "$(command -v qemu-aarch64)" -L "$ACS_SYSROOT" ./main
}

test_program_is_hardened_whatever_the_flags() {
  build_sample main -Wl,-z,lazy,-z,norelro,--no-eh-frame-hdr
  headers=$(llvm-readelf -ld main)
  expect_in "$headers" BIND_NOW
  expect_in "$headers" GNU_RELRO
  expect_in "$headers" GNU_EH_FRAME
  expect_in "$(grep GNU_STACK <<<"$headers")" " RW "
}

test_unwinder_precedes_libc_even_if_unused() {
  echo 'int main(void) { return 0; }' >main.c
  acs-clang -Wl,--as-needed -lc main.c -o main
  expect_equal "$(needed_by main)" "libunwind-acs.so.1 libacs-gcc_s.so.1 libc.so.6"
}

test_preloaded_library_cannot_bring_in_gccs_unwinder() {
  aarch64-linux-gnu-gcc -shared -x c /dev/null -Wl,--no-as-needed -lgcc_s -o preload.so
  cat >main.c <<'EOF'
#include <pthread.h>
#include <stdio.h>
static void say(const char **text) { puts(*text); }
int main(void) {
  __attribute__((cleanup(say))) const char *text = "cleaned up";
  pthread_exit(0);
}
EOF
  acs-clang -fexceptions main.c -o main
  gcc_folder=$(dirname "$(aarch64-linux-gnu-gcc -print-file-name=libgcc_s.so.1)")
  for path in /nonexistent "$gcc_folder"; do
    expect_equal "$(acs-run --env LD_PRELOAD=./preload.so --env "LD_LIBRARY_PATH=$path" main)" \
      "cleaned up"
  done
}

test_static_programs() {
  for flags in -static -static-pie "-static -stdlib=libstdc++"; do
    read -ra flags <<<"$flags"
    expect_quiet build_sample main "${flags[@]}" -Wl,-Map=map
    expect_equal "$(needed_by main)" ""
    expect_not_in "$(cat map)" libgcc_eh
    expect_sample_protected acs-run main
  done
}

test_other_unwinders_names_give_ours() {
  for flag in -static-libgcc --unwindlib=libgcc --unwindlib=libunwind -lunwind -lgcc_s -lgcc_eh; do
    expect_quiet acs-clang++ -Werror $flag "$ACS_SAMPLE_ARCHIVE" -o main
    expect_in "$(llvm-nm -D main)" "U _Unwind_"
    expect_sample_protected acs-run main
  done
}

test_link_variants() {
  for flag in -no-pie -static-libstdc++ -rtlib=compiler-rt -Wl,--gc-sections -s -fuse-ld=bfd; do
    expect_quiet acs-clang++ -Werror $flag "$ACS_SAMPLE_ARCHIVE" -o main
    expect_sample_protected acs-run main
  done
}

test_version_script_may_name_absent_symbols() {
  echo 'V1 { global: absent; sample_*; local: *; };' >exports
  link=(acs-clang -fPIC -shared "$sample/jump.c" "-Wl,--version-script=exports" -o library.so)
  expect_quiet "${link[@]}"
  expect_in "$(llvm-nm -D library.so)" sample_jump_to_expired_buffer@@V1
  expect_error "'absent' failed" "${link[@]}" -Wl,--no-undefined-version
}

test_section_reached_only_by_its_bounds_is_kept() {
  cat >main.c <<'EOF'
#include <stdio.h>
__attribute__((section("hooks"), used)) static int hook;
extern int __start_hooks[] __attribute__((weak)), __stop_hooks[] __attribute__((weak));
void never_called(void) { puts(""); }
int main(void) { printf("%td\n", __stop_hooks - __start_hooks); }
EOF
  acs-clang -ffunction-sections -Wl,--gc-sections main.c -o main
  expect_equal "$(acs-run main)" 1
  expect_not_in "$(llvm-nm main)" never_called
  acs-clang -Wl,--gc-sections,-z,start-stop-gc main.c -o main
  expect_equal "$(acs-run main)" 0
}

test_libstdcxx() {
  build_sample main -stdlib=libstdc++
  expect_in "$(needed_by main)" libstdc++.so.6
  expect_not_in "$(needed_by main)" libc++
  expect_sample_protected acs-run main
}

test_shared_library() {
  acs-clang++ -O1 -fPIC -shared -Wl,-z,defs -x c "$sample/jump.c" -x none "$sample/throw.cpp" \
    -o libsample.so
  expect_in "$(needed_by libsample.so)" "libgcc_s.so.1 libunwind-acs.so.1"
  acs-clang++ "$sample/main.cpp" -L. -lsample -Wl,-rpath,"$PWD" -o main
  expect_sample_protected acs-run main
}

test_runtime_is_linked_without_standard_libraries() {
  for flag in -nostdlib -nodefaultlibs; do
    acs-clang -fPIC -shared -Wl,-z,defs $flag "$sample/jump.c" -lc -o library.so
    expect_in "$(needed_by library.so)" "libunwind-acs.so.1 libc.so.6"
  done
}

test_start_files_named_by_the_user() {
  local file start=()
  for file in Scrt1.o crti.o crtn.o; do
    start+=("$(acs-clang -print-file-name=$file)")
  done
  build_sample program -fuse-ld=bfd -nostartfiles "${start[@]}"
  expect_sample_protected acs-run ./program
}

test_partial_link_takes_no_runtime() {
  expect_quiet acs-clang++ -r -O1 -x c "$sample/jump.c" -x none "$sample/throw.cpp" -o part.o
  expect_not_in "$(llvm-nm --defined-only part.o)" __acs_module
  expect_quiet acs-clang -nostdlib -no-pie -Wl,-X,-r part.o -o again.o
  acs-clang++ "$sample/main.cpp" again.o -o main
  expect_sample_protected acs-run main
}

test_lto_keeps_the_mode_without_flags_at_link_time() {
  for kind in full thin; do
    acs-clang -O1 -flto=$kind -facs=masked -fPIC -c "$sample/jump.c"
    acs-clang -shared jump.o -o library.so
    expect_equal "$(mode_of library.so sample_jump_to_expired_buffer)" masked
  done
}

test_policies_are_linked_only_on_request() {
  printf '#include <signal.h>\nint main(void) { return sigaction(SIGINT, 0, 0); }\n' >main.c
  acs-clang main.c -o main
  expect_not_in "$(llvm-nm --defined-only main)" __acs_policy
  for policy in -facs-strict:strict -facs-signals:signals -facs-longjmp=bound:bound_longjmp; do
    acs-clang main.c -o main "${policy%:*}"
    expect_in "$(llvm-nm --defined-only main)" "__acs_policy_${policy#*:}"
    acs-run main
  done
}

test_bound_library_changes_only_its_own_jumps() {
  acs-clang -fPIC -c "$sample/jump.c"
  for linker in lld bfd; do
    acs-clang -shared -facs-longjmp=bound -fuse-ld=$linker jump.o -o library.so
    expect_in "$(llvm-nm --defined-only library.so)" __wrap_longjmp
    expect_not_in "$(llvm-nm library.so)" __acs_policy_bound_longjmp
  done
}

test_paths_with_spaces_and_files_after_two_dashes() {
  mkdir "a folder"
  cp "$ACS_SAMPLE_ARCHIVE" "a folder/an archive.a"
  acs-clang++ -o "a folder/a program" -- "a folder/an archive.a"
  expect_sample_protected acs-run "a folder/a program"
}

run_tests "$@"
