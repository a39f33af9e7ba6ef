acs_add_program(platform_guarded SOURCES guarded.cpp
  LINK_OPTIONS -static -facs-signals -T ${CMAKE_CURRENT_SOURCE_DIR}/guarded.ld)
acs_add_test(platform COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/platform.sh $<TARGET_FILE:platform_guarded>)

set(gnu DEFINITIONS _GNU_SOURCE)
acs_add_library(platform_process_objects OBJECT SOURCES process.c ${gnu})
set(process SOURCES $<TARGET_OBJECTS:platform_process_objects>)
acs_add_program(platform_process ${process} LINK_OPTIONS -facs-signals -lc++)
acs_add_program(platform_process_static ${process} LINK_OPTIONS -facs-signals -static)
acs_add_program(platform_reseed_race SOURCES reseed_race.c ${gnu}
  INCLUDES "${PROJECT_SOURCE_DIR}/libunwind-acs/format")
acs_add_test(process COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/process.sh
  ENVIRONMENT "ACS_PROGRAMS=${CMAKE_CURRENT_BINARY_DIR}"
    "ACS_OBJECT=$<TARGET_OBJECTS:platform_process_objects>")
acs_add_test(static_tls COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/static_tls.sh)
