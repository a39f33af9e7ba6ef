#!/bin/bash
# The sysroot as a user meets it: its ABI, acs-check's verdict, the tarball, and what goes wrong.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
here=$ACS_SOURCE/tests/sysroot
libraries=$SYSROOT/usr/lib/aarch64-linux-gnu
scenarios=$PROGRAMS/scenarios.gcc

exports_of() { llvm-nm -D --defined-only "$1" | awk '$3 !~ /@GLIBC_PRIVATE/ { print $3 }' | sort -u; }

test_exports_all_that_debians_libraries_do() {
  local name debians
  # Debian 13's cross libstdc++ also exports inline functions, which the one for arm64 does not.
  "$ACS_SOURCE/scripts/fetch-arm64" "$ACS_PREFIX/sysroot-abi" sysroot-abi
  for name in libc.so.6 libm.so.6 libstdc++.so.6 libresolv.so.2 ld-linux-aarch64.so.1; do
    debians=$ACS_PREFIX/sysroot-abi/usr/lib/aarch64-linux-gnu/$name
    [[ $name == libstdc* ]] || debians=$(aarch64-linux-gnu-gcc -print-file-name="$name")
    exports_of "$debians" >theirs
    expect_in "$(<theirs)" @@
    expect_equal "$name: $(exports_of "$libraries/$name" | comm -23 theirs -)" "$name: "
  done
}

# Prints the functions of the files that are outside the table and save x30 or x28.
exposed_in() {
  acs-check --count-libraries --verbose "$@" >report || [[ $? -eq 1 ]]
  expect_in "$(<report)" "verified: "
  sed -n 's/^    \([^ ]*: \)\?\([^ ]*\) at .*: \(saves\|spills\) .*/\2/p' report | sort -u
}

expect_documented() {
  local name
  for name in "$@"; do
    name=${name#__GI_}
    grep -qE "^\| .*\`_*${name#__}\`" "$ACS_SOURCE/docs/security.md" || fail "$name is not listed"
  done
}

test_a_static_program_leaves_only_documented_assembly() {
  local names program
  for program in "$PROGRAMS"/scenarios.{gcc,clang}.{static,static_pie}; do
    mapfile -t names < <(exposed_in "$program")
    expect_in "${names[*]}" _init
    expect_documented "${names[@]}"
    expect_equal "$(acs-check "$program" | sed -n '1s/.*: \([a-z]*\).*/\1/p')" protected
  done
  [[ $(exposed_in "$PROGRAMS/scenarios.stock.static" | wc -l) -gt 1000 ]]
}

test_the_libraries_have_no_flaw_and_only_documented_assembly() {
  local names math
  # With a vector library, libm.a is a linker script.
  math=$(compgen -G "$libraries/libm-*.a" || echo "$libraries/libm.a")
  mapfile -t names < <(exposed_in "$libraries"/{ld-*.so.1,libc.so.6,libm.so.6,libstdc++.so.6} \
    "$libraries"/{libc.a,libstdc++.a} "$math")
  expect_equal "$(awk '$1 == "verified:" && $2 == 0' report)" ""
  expect_not_in "$(<report)" "flawed function"
  expect_documented "${names[@]}"
}

test_refuses_to_run_on_the_systems_libraries() {
  expect_error "linked with -facs-sysroot; run it with the sysroot's loader" \
    acs-run --sysroot "$ACS_SYSROOT" "$scenarios.dynamic"
  mkdir stock
  cp "$(aarch64-linux-gnu-gcc -print-file-name=libstdc++.so.6)" stock
  expect_error "cannot load $PWD/stock/libstdc++.so.6: it is not protected" \
    acs-run --env "LD_LIBRARY_PATH=$PWD/stock" "$scenarios.dynamic"
}

test_names_a_cpu_without_pointer_authentication() {
  local link
  for link in dynamic static static_pie; do
    expect_error "lacks pointer authentication" acs-run --cpu cortex-a72 "$scenarios.$link"
  done
}

test_debians_libraries_load() {
  local zlib
  zlib=$(find "$ACS_ARM64_ROOT" -name libz.so.1)
  acs-gcc -c -O2 -I"$ACS_SOURCE/tests" -isystem "$ACS_ARM64_ROOT/usr/include" "$here/prebuilt.c"
  acs-gcc -facs-sysroot prebuilt.o "$zlib" -Wl,--no-as-needed -latomic -Wl,-rpath,"${zlib%/*}" -o lax
  expect_equal "$(acs-run ./lax)" "€"
  expect_quiet acs-run ./lax exit

  # Without the sysroot, strict lets pthread_exit cross anything.
  acs-gcc -facs-strict prebuilt.o "$zlib" -Wl,-rpath,"${zlib%/*}" -o exempt
  expect_quiet acs-run ./exempt exit
  acs-gcc -facs-sysroot -facs-strict prebuilt.o "$zlib" -Wl,-rpath,"${zlib%/*}" -o strict
  expect_error "acs: uninstrumented frame" acs-run ./strict exit
}

test_lazy_binding_works() {
  aarch64-linux-gnu-g++ -Wl,-z,lazy -O1 -x c "$sample/jump.c" -x none "$sample"/{throw,main}.cpp -o lazy
  expect_sample_works acs-run --sysroot "$SYSROOT" ./lazy
}

test_a_static_program_has_the_engine_only_on_demand() {
  acs-clang++ -facs-sysroot -O2 -march=armv8.2-a+sve -c "$here/expressions.cpp"
  acs-clang++ -facs-sysroot -static expressions.o -o bare
  expect_not_in "$(llvm-nm bare)" __unw_step
  expect_equal "$(acs-run ./bare) $(acs-run ./bare sum)" "caught 7 caught 7"
  expect_error "link with -Wl,-u,acs_engine" acs-run ./bare shift
  local demand
  for demand in acs_engine __register_frame; do
    acs-g++ -facs-sysroot -static expressions.o -Wl,-u,"$demand" -o whole
    expect_equal "$(acs-run ./whole shift) $(acs-run ./whole sum)" "caught 7 caught 7"
  done
}

# A larger program would bring in by chance what the edited objects need.
test_a_small_static_program_counts_references() {
  cat >small.cpp <<'END'
#include <exception>
struct Error { static inline int live; Error() { ++live; } ~Error() { --live; } };
int main() {
  std::exception_ptr kept;
  try { throw Error(); } catch (...) { auto first = std::current_exception(); kept = first; }
  return Error::live != 1;
}
END
  acs-g++ -facs-sysroot -static -O2 small.cpp -o small
  expect_quiet acs-run ./small
}

test_signal_binding_works_on_it() {
  local link
  for link in -pie -static; do
    acs-gcc -facs-sysroot -facs-strict -facs-signals "$link" -O2 -D_GNU_SOURCE \
      -I"$ACS_SOURCE/tests" "$here"/{main,exits}.c -o program
    expect_equal "$(acs-run ./program jump_from_a_timer_in_assembly)" ok
    expect_equal "$(acs-run ./program cancellation_in_assembly)" ok
  done
}

test_the_tarball_is_a_root_with_its_notices() {
  mkdir root
  version=$(acs-run --version)
  tar -xf "$ACS_PREFIX/packages/libunwind-acs-sysroot-${version##* }"-*.tar.gz -C root
  expect_equal "$(find root -xtype l -o -lname '/*')" ""
  expect_equal "$(grep -rlF -e "$ACS_SOURCE" -e "$ACS_PREFIX" root || true)" ""
  expect_in "$(cat root/usr/share/doc/libunwind-acs-sysroot/{COPYING.LIB,COPYING.RUNTIME,sources})" \
    glibc-source
  cp "$scenarios.dynamic" program
  patchelf --remove-rpath program
  expect_equal "$(acs-run --sysroot root ./program future_error)" ok
}

test_runs_by_its_loader_on_a_real_kernel() {
  mkdir -p root/libraries
  cp -a "$libraries"/*.so.* root/libraries
  cp "$scenarios".{dynamic,static} root
  "$ACS_SOURCE/tests/support/on-kernel" root >output <<'END'
cd /
for program in ./scenarios.gcc.static \
  "libraries/ld-linux-aarch64.so.1 --library-path libraries ./scenarios.gcc.dynamic"; do
  for scenario in $($program); do
    [ "$(timeout 30 $program "$scenario")" = ok ] || echo "failed: $program $scenario"
  done
done
echo finished
END
  expect_in "$(<output)" finished
  expect_not_in "$(<output)" failed
}

# QEMU runs the acs-run of an arm64 host, and shows what that executes.
test_an_arm64_host_runs_the_loader_by_name() {
  mkdir bin
  cp "$ACS_NATIVE_RUN" bin/acs-run
  ln -s "$ACS_PREFIX/lib" lib
  local trace protected=$PWD${libraries#"$ACS_PREFIX"}
  trace=$(acs-run --qemu-arg -strace bin/acs-run --env LD_LIBRARY_PATH=/more "$scenarios.dynamic" 2>&1) ||
    true
  expect_in "$trace" "execve(\"$protected/ld-linux-aarch64.so.1\""
  expect_in "$trace" "\"--library-path\",\"$protected:/more\",\"$scenarios.dynamic\""
}

test_is_installed_with_the_toolchain() {
  cmake --install "$ACS_PREFIX" --prefix "$PWD/a prefix" >/dev/null
  "a prefix/bin/acs-clang++" -facs-sysroot -facs-strict -O1 -x c "$sample/jump.c" -x none \
    "$sample"/{throw,main}.cpp -o program
  expect_sample_protected "a prefix/bin/acs-run" ./program
}

run_tests "$@"
