# Where everything goes, relative to the prefix. The host's build folder is itself such a prefix.
set(ACS_TRIPLE aarch64-linux-gnu)
set(ACS_LLVM_MAJOR 22)

set(ACS_PRIVATE_DIR lib/acs)
set(ACS_PLUGIN ${ACS_PRIVATE_DIR}/acs-plugin.so)
set(ACS_CLANG_DEFAULTS ${ACS_PRIVATE_DIR}/defaults.cfg)
# The linker front, under each name by which a compiler may look for its linker.
set(ACS_LINKER_DIR ${ACS_PRIVATE_DIR}/linker)
# Clang's own headers, and the AArch64 sanitizer and coverage runtimes that the host's clang lacks.
set(ACS_RESOURCE_DIR ${ACS_PRIVATE_DIR}/clang)
set(ACS_INCLUDE_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/include)
set(ACS_LIBRARY_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/lib)
# scripts/sysroot makes it. It is laid out as the root of a system.
set(ACS_SYSROOT_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/sysroot)
# GCC takes a plugin's name from its file, and cuts the plugin's options off at the first dash.
set(ACS_GCC_PLUGIN_NAME acs_gcc)
set(ACS_GCC_PLUGIN ${ACS_PRIVATE_DIR}/${ACS_GCC_PLUGIN_NAME}.so)
# Our headers without LLVM's <unwind.h>, which would hide GCC's.
set(ACS_GCC_INCLUDE_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/include-gcc)
set(ACS_DATA_DIR share/acs)

set(ACS_DEPLOY_DIR /opt/libunwind-acs/lib CACHE STRING
  "Where programs look for the runtime on a machine without the toolchain")
