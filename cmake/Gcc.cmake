# Finds GCC for AArch64 and its plugin headers. ACS_HAS_GCC says whether acs-gcc can be built.
find_program(ACS_GCC_COMMAND ${ACS_TRIPLE}-gcc PATHS /usr/bin NO_DEFAULT_PATH
  DOC "The GCC behind acs-gcc, with g++ beside it; OFF builds no acs-gcc")

# A plugin fits one build of GCC, so the drivers run that one even if the default changes.
set(ACS_GCC ${ACS_TRIPLE}-gcc)
if(ACS_GCC_COMMAND)
  file(REAL_PATH "${ACS_GCC_COMMAND}" ACS_GCC)
  execute_process(COMMAND "${ACS_GCC}" -print-file-name=plugin/include
    OUTPUT_VARIABLE ACS_GCC_HEADERS OUTPUT_STRIP_TRAILING_WHITESPACE)
  execute_process(COMMAND "${ACS_GCC}" -dumpversion OUTPUT_VARIABLE version)
  string(REGEX MATCH "^[0-9]+" ACS_GCC_MAJOR "${version}")
endif()
string(REGEX REPLACE "gcc([^/]*)$" "g++\\1" ACS_GXX "${ACS_GCC}")

set(ACS_HAS_GCC OFF)
if(NOT ACS_GCC_COMMAND)
  set(cause "ACS_GCC_COMMAND names no GCC for AArch64")
elseif(NOT ACS_GCC_MAJOR MATCHES "^(12|14)$")
  set(cause "the plugin is for GCC 12 and 14, and ${ACS_GCC} is neither")
elseif(NOT EXISTS "${ACS_GCC_HEADERS}/config/aarch64/aarch64.h")
  set(cause "the plugin headers of ${ACS_GCC} are not installed")
else()
  set(ACS_HAS_GCC ON)
endif()
if(NOT ACS_HAS_GCC)
  message(WARNING "acs-gcc and acs-g++ are not built: ${cause}.")
endif()
