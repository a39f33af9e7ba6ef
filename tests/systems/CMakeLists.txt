set(ACS_SUITE_IS_SLOW ON)
# What happens to our files in other hands: packaging tools, and newer systems.

# The script compiles this itself. The target puts it under the warnings and the linters.
acs_add_library(systems_crossing OBJECT SOURCES crossing.cpp)
acs_add_test(tables COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tables.sh)

add_dependencies(tests-systems platform_process_static rollout_handlers_static)
acs_add_test(kernel COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/kernel.sh
  ENVIRONMENT ACS_PROCESS=$<TARGET_FILE:platform_process_static>
    ACS_HANDLERS=$<TARGET_FILE:rollout_handlers_static>)

acs_add_program(systems_newer_helpers TOOLCHAIN llvm SOURCES ../stand-ins/newer.c LIBRARIES m
  LINK_OPTIONS --unwindlib=none)
acs_add_test(newer_libgcc COMMAND "${PROJECT_SOURCE_DIR}/tests/stand-ins/libgcc_test.sh"
  ENVIRONMENT ACS_NEWER=1 ACS_HELPERS=$<TARGET_FILE:systems_newer_helpers>)

acs_add_program(systems_describe SOURCES describe.c)
add_dependencies(tests-systems tests-exceptions tests-foreign tests-jump tests-tamper)
foreach(system IN ITEMS 16k_pages 64k_pages newer_debian)
  acs_add_test(${system} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/matrix.sh test_${system}
    ENVIRONMENT ACS_DESCRIBE=$<TARGET_FILE:systems_describe>)
endforeach()
