# Where everything goes, relative to the prefix. The host's build folder is itself such a prefix.
set(ACS_TRIPLE aarch64-linux-gnu)
set(ACS_LLVM_MAJOR 22)

set(ACS_PRIVATE_DIR lib/acs)
set(ACS_PLUGIN ${ACS_PRIVATE_DIR}/acs-plugin.so)
# Clang's own headers, and the AArch64 sanitizer and coverage runtimes that the host's clang lacks.
set(ACS_RESOURCE_DIR ${ACS_PRIVATE_DIR}/clang)
set(ACS_INCLUDE_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/include)
set(ACS_LIBRARY_DIR ${ACS_PRIVATE_DIR}/${ACS_TRIPLE}/lib)
set(ACS_DATA_DIR share/acs)

set(ACS_DEPLOY_DIR /opt/libunwind-acs/lib CACHE STRING
  "Where programs look for the runtime on a machine without the toolchain")
