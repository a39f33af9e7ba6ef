# Processes whose libraries come and go, wrap the C library, or bring runtimes of their own.

# The scripts compile these themselves. The target puts them under the warnings and the linters.
acs_add_library(loading_sources OBJECT DEFINITIONS _GNU_SOURCE SOURCES
  early.c helper.c life_cycle.c namesakes.c padding.cpp plugin.c private_runtime.cpp
  private_runtime_host.cpp tracer.c wrapped.c)
foreach(script IN ITEMS registry start_up runtimes)
  acs_add_test(${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.sh)
endforeach()
acs_add_test(kernel SLOW COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/kernel_test.sh)
if(ACS_HAS_GCC)
  acs_add_test(sysroot SLOW COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/sysroot_test.sh)
endif()

foreach(mode IN LISTS ACS_MODES)
  acs_add_program(loading_reporter_${mode} MODE ${mode} DEFINITIONS _GNU_SOURCE
    SOURCES reporter.c ../sysroot/main.c)
endforeach()
acs_add_program(loading_reporter_llvm TOOLCHAIN llvm DEFINITIONS _GNU_SOURCE
  SOURCES reporter.c ../sysroot/main.c)
acs_add_test(reporter COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/reporter_test.sh
  ENVIRONMENT "ACS_PROGRAMS=${CMAKE_CURRENT_BINARY_DIR}")
