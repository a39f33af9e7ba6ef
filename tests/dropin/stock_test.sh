#!/bin/bash
# Our libraries export what the stock ones do, and those functions behave as they do there.
# shellcheck source=tests/dropin/compare.sh
source "$(dirname "$0")/compare.sh"
export LC_ALL=C

gcc_library=$(aarch64-linux-gnu-gcc -print-file-name=libgcc_s.so.1)
debian_library=$ACS_ARM64_ROOT/usr/lib/llvm-19/lib/libunwind.so.1
llvm_libraries=$ACS_PREFIX/stock/lib

# symbols_of --defined-only|--undefined-only FILE... prints NAME or NAME@VERSION. GNU ld also makes
# symbols of its own: one for each version, and three for the ends of the data.
symbols_of() {
  llvm-nm --dynamic "$@" | awk 'NF > 1 && $(NF - 1) != "A" { print $NF }' |
    grep -vx -e __bss_start -e _edata -e _end | sed 's/@@/@/' |
    sort -u
}
# Debian 13's LLVM also exports helpers of its own for the guarded control stack, which no header has.
exports_of() { symbols_of --defined-only "$@" | grep -vE '^__libunwind_(cet|shstk)_'; }
without_versions() { sed 's/@.*//' | sort -u; }

# expect_all_in WANTED OFFERED NAME: two sorted lists, of which the first must have NAME.
expect_all_in() {
  grep -qx "$3" "$1"
  expect_equal "$(comm -23 "$1" "$2")" ""
}

# A stand-in passes on what it does not define itself.
exports_by_way_of() {
  expect_in "$(needed_by "$ACS_LIBRARIES/$1")" libunwind-acs.so.1
  exports_of "$ACS_LIBRARIES/$1" "$ACS_LIBRARIES/libunwind-acs.so.1"
}

test_exports_all_of_libgcc_s_with_its_versions() {
  exports_of "$gcc_library" >wanted
  exports_by_way_of libgcc_s.so.1 >offered
  expect_all_in wanted offered _Unwind_GetIPInfo@GCC_4.2.0
}

# The dynamic linker looks for a version in the file that the program names.
test_defines_every_version_of_libgcc_s() {
  versions_of() { llvm-readelf --version-info "$1" | sed -n 's/.*Cnt: .*Name: //p' | sort; }
  versions_of "$gcc_library" >wanted
  versions_of "$ACS_LIBRARIES/libgcc_s.so.1" >offered
  expect_all_in wanted offered GCC_3.3.1
}

# LLVM's symbols have no version, so references to them bind to any.
test_exports_all_of_llvm_libunwind() {
  exports_of "$debian_library" "$llvm_libraries/libunwind.so.1" >wanted
  exports_by_way_of libunwind.so.1 | without_versions >offered
  expect_all_in wanted offered unw_step
}

test_exports_all_of_libcxxabi_and_libcxx() {
  exports_of "$llvm_libraries/libc++abi.so.1" >wanted
  exports_of "$ACS_LIBRARIES/libc++abi.so.1" >offered
  expect_all_in wanted offered __cxa_throw
  exports_of "$llvm_libraries/libc++.so.1" >wanted
  exports_of "$ACS_LIBRARIES"/libc++{,abi}.so.1 >offered
  expect_all_in wanted offered _ZSt17rethrow_exceptionSt13exception_ptr
}

test_probes_use_every_export_of_the_stock_unwinders() {
  {
    exports_of "$gcc_library" | grep -e _Unwind_ -e frame -e personality
    exports_of "$debian_library" "$llvm_libraries/libunwind.so.1"
  } | without_versions >wanted
  symbols_of --undefined-only "$PROGRAMS"/dropin_probe_*_{gcc,llvm} | without_versions >used
  expect_all_in wanted used _Unwind_Resume
}

# expect_probe_as_stock PROBE STOCK_TOOLCHAIN
expect_probe_as_stock() {
  expect_as_stock "exit status 0" "dropin_probe_$1_$2" "dropin_probe_$1_$2_protected"
}

# Debian 13's LLVM crashes at the frame of a signal. Ours must not, but there is nothing to compare.
llvm_crosses_signals() {
  ! grep -qx VERSION_CODENAME=trixie /etc/os-release ||
    acs-run "$PROGRAMS/dropin_probe_itanium_llvm" >/dev/null 2>&1
}

expect_probe_as_llvm() {
  if ! llvm_crosses_signals; then
    acs-run "$PROGRAMS/dropin_probe_$1_llvm_protected" >/dev/null
    local -x PROBE_WITHOUT_SIGNALS=1
  fi
  expect_probe_as_stock "$1" llvm
}

test_itanium_functions_behave_as_in_libgcc() { expect_probe_as_stock itanium gcc; }
test_itanium_functions_behave_as_in_llvm() { expect_probe_as_llvm itanium; }
test_libgcc_functions_behave_as_there() { expect_probe_as_stock libgcc gcc; }
test_llvm_functions_behave_as_there() { expect_probe_as_llvm llvm; }

# There the signal trampoline is the vDSO's, and has a name.
test_llvm_functions_behave_as_there_on_a_real_kernel() {
  mkdir -p root/{stock,lib}
  cp "$PROGRAMS"/dropin_probe_llvm_llvm{,_protected} root
  cp "$llvm_libraries/libunwind.so.1" root/stock
  cp "$ACS_LIBRARIES"/lib{unwind-acs,acs-gcc_s}.so.1 root/lib
  # There it also crashes at generated code that has no FDE.
  llvm_crosses_signals || touch root/no-peer
  "$ACS_SOURCE/tests/support/on-kernel" root <<'EOF'
/dropin_probe_llvm_llvm_protected >/tmp/actual
grep __kernel_rt_sigreturn /tmp/actual
[ ! -e /no-peer ] || exit 0
LD_LIBRARY_PATH=/stock /dropin_probe_llvm_llvm >/tmp/expected
diff /tmp/expected /tmp/actual
EOF
}

run_tests "$@"
