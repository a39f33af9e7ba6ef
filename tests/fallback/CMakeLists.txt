# -facs-fallback, on CPUs with and without pointer authentication.

# The script compiles these itself. The target puts them under the warnings and the linters.
acs_add_library(fallback_sources OBJECT DEFINITIONS _GNU_SOURCE
  SOURCES program.cpp resolved.c rewriter.c
  INCLUDES "${PROJECT_SOURCE_DIR}/libunwind-acs" "${PROJECT_SOURCE_DIR}/libunwind-acs/format")
acs_add_test(fallback COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/fallback_test.sh)

acs_add_program(fallback_deny TOOLCHAIN llvm SOURCES deny_write_execute.c LINK_OPTIONS -static)
acs_add_test(kernel SLOW COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/kernel_test.sh
  ENVIRONMENT ACS_DENY=$<TARGET_FILE:fallback_deny>)
