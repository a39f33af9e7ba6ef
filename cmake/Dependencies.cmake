# Finds the host's LLVM and its AArch64 runtimes.
set(ACS_LLVM_ROOT /usr/lib/llvm-${ACS_LLVM_MAJOR} CACHE PATH
  "Prefix of the host's LLVM ${ACS_LLVM_MAJOR}, with clang, lld and LLVM's headers")
set(ACS_ARM64_LLVM "" CACHE PATH
  "Prefix of LLVM's AArch64 libunwind, libc++abi, libc++ and compiler-rt; empty fetches Debian's")

set(ACS_NATIVE OFF)
set(sysroot /usr/${ACS_TRIPLE})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(ACS_NATIVE ON)
  set(sysroot /)
endif()
set(ACS_QEMU_SYSROOT ${sysroot} CACHE PATH "Where QEMU finds the AArch64 C library")

set(ACS_LLVM_TOOLS "${ACS_LLVM_ROOT}/bin")
set(ACS_CLANG "${ACS_LLVM_TOOLS}/clang")
foreach(file IN ITEMS bin/clang bin/ld.lld bin/llvm-ar bin/llvm-objcopy include/llvm/Pass.h
                      lib/clang/${ACS_LLVM_MAJOR}/include)
  if(NOT EXISTS "${ACS_LLVM_ROOT}/${file}")
    message(FATAL_ERROR "${ACS_LLVM_ROOT}/${file} is missing. Run scripts/install-packages, "
                        "or set ACS_LLVM_ROOT to an installation of LLVM ${ACS_LLVM_MAJOR}.")
  endif()
endforeach()

set(ACS_ARM64_ROOT "${ACS_STAGE}/arm64")
if(NOT ACS_ARM64_LLVM)
  set(groups build)
  if(ACS_BUILD_TESTS)
    list(APPEND groups test)
  endif()
  execute_process(COMMAND "${PROJECT_SOURCE_DIR}/scripts/fetch-arm64" "${ACS_ARM64_ROOT}" ${groups}
    COMMAND_ERROR_IS_FATAL ANY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scripts/packages.txt)
  set(ACS_ARM64_LLVM "${ACS_ARM64_ROOT}/usr/lib/llvm-${ACS_LLVM_MAJOR}")
endif()
foreach(file IN ITEMS lib/libunwind.a lib/libc++abi.a lib/libc++.a include/libunwind.h
                      include/c++/v1/__config lib/clang/${ACS_LLVM_MAJOR}/lib)
  if(NOT EXISTS "${ACS_ARM64_LLVM}/${file}")
    message(FATAL_ERROR "${ACS_ARM64_LLVM}/${file} is missing. ACS_ARM64_LLVM must name the "
                        "prefix of LLVM ${ACS_LLVM_MAJOR}'s runtimes for AArch64.")
  endif()
endforeach()
