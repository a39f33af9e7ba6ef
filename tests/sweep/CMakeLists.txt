# Changes each word that the runtime loads from writable memory, one run at a time.
set(ACS_SUITE_IS_SLOW ON)
set(bench "${PROJECT_SOURCE_DIR}/bench")

acs_add_library(sweep_plugin MODULE TOOLCHAIN host SOURCES plugin.c INCLUDES "${bench}"
  DEFINITIONS _GNU_SOURCE)
acs_add_library(sweep_library MODULE SOURCES library.cpp
  OPTIONS -march=armv8-a+sve -fomit-frame-pointer)
acs_add_program(sweep_scenarios SOURCES sweep.cpp scenarios.cpp INCLUDES "${bench}"
  DEFINITIONS "SWEEP_LIBRARY=\"$<TARGET_FILE:sweep_library>\"" LINK_OPTIONS -facs-signals)
acs_add_test(sweep COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/sweep_test.sh" TIMEOUT 900
  ENVIRONMENT "SWEEP=$<TARGET_FILE:sweep_scenarios>" "SWEEP_PLUGIN=$<TARGET_FILE:sweep_plugin>")
