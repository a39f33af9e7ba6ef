# cpack makes a .deb of the toolchain for the host, and a .deb and a tarball of the target's runtime.
set(CPACK_GENERATOR DEB TGZ)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PROJECT_CONFIG_FILE "${CMAKE_CURRENT_SOURCE_DIR}/PackageContents.cmake")
set(CPACK_PACKAGE_DIRECTORY "${ACS_STAGE}/packages")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "authenticated call stack for AArch64 Linux")
set(CPACK_DEBIAN_UNSPECIFIED_DESCRIPTION "Drivers for clang and GCC that build C and C++ programs whose return
addresses are chained with Arm pointer authentication, and link them with
an unwinder that verifies the chain.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_ACS_TRIPLE ${ACS_TRIPLE})
set(CPACK_ACS_STAGE "${ACS_STAGE}")
set(CPACK_ACS_STRIP "${ACS_LLVM_TOOLS}/llvm-strip")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL Unspecified system)

set(llvm ${ACS_LLVM_MAJOR})
# Debian 13 has renamed libelf's package.
set(libelf libelf1)
execute_process(COMMAND dpkg-query --status libelf1t64 RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
if(status EQUAL 0)
  set(libelf libelf1t64)
endif()
set(depends "libc6 (>= 2.36)" "libstdc++6 (>= 12)" libgcc-s1 clang-${llvm} lld-${llvm} llvm-${llvm}
  libllvm${llvm} ${libelf})
set(recommends libclang-rt-${llvm}-dev)
# The start files and libstdc++ come from this Debian release's own GCC.
execute_process(COMMAND ${ACS_TRIPLE}-gcc -dumpversion OUTPUT_VARIABLE gcc)
string(REGEX MATCH "^[0-9]+" gcc "${gcc}")
if(ACS_NATIVE)
  list(APPEND depends libc6-dev libgcc-${gcc}-dev)
  list(APPEND recommends libstdc++-${gcc}-dev gdb)
else()
  list(APPEND depends libc6-dev-arm64-cross libgcc-${gcc}-dev-arm64-cross qemu-user)
  list(APPEND recommends libstdc++-${gcc}-dev-arm64-cross gdb-multiarch)
endif()
# The plugin fits one build of GCC, and says so if it meets another.
if(ACS_HAS_GCC AND ACS_NATIVE)
  list(APPEND depends g++-${ACS_GCC_MAJOR})
elseif(ACS_HAS_GCC)
  list(APPEND depends g++-${ACS_GCC_MAJOR}-${ACS_TRIPLE})
endif()
list(JOIN depends ", " CPACK_DEBIAN_UNSPECIFIED_PACKAGE_DEPENDS)
list(JOIN recommends ", " CPACK_DEBIAN_UNSPECIFIED_PACKAGE_RECOMMENDS)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME libunwind-acs)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_SECTION devel)

set(CPACK_DEBIAN_SYSTEM_PACKAGE_NAME libunwind-acs1)
set(CPACK_DEBIAN_SYSTEM_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_SYSTEM_PACKAGE_ARCHITECTURE arm64)
set(CPACK_DEBIAN_SYSTEM_PACKAGE_DEPENDS "libc6 (>= 2.34)")
set(CPACK_DEBIAN_SYSTEM_DESCRIPTION "The shared libraries that protected programs need: the unwinder that
verifies the chain, and the C++ runtime that goes with it. Other programs
keep the system's libraries.")
set(CPACK_DEBIAN_SYSTEM_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_BINARY_DIR}/shlibs"
  "${CMAKE_CURRENT_SOURCE_DIR}/debian/triggers")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SOURCE libunwind-acs)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The libunwind-acs project <libunwind-acs@example.org>"
  CACHE STRING "Who answers for the Debian packages. Debian requires an address.")
include(CPack)
