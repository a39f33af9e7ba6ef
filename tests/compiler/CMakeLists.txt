acs_add_library(compiler_checker STATIC
  SOURCES check_shapes.cpp other_unit.cpp $<TARGET_OBJECTS:stepping_stepper>)
# The scripts compile these again with the flags under test. This holds them to the project's warnings.
acs_add_library(compiler_shapes OBJECT SOURCES shapes.cpp vector_shapes.cpp
  OPTIONS -march=armv8-a+sve)

set(pace_of_flags SLOW)
foreach(script IN ITEMS levels flags code)
  acs_add_test(${script} ${pace_of_${script}} TIMEOUT 600
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}" $<TARGET_FILE:compiler_checker>)
endforeach()
acs_add_test(errors COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/errors")
# tests/gcc runs these with the other compiler.
foreach(script IN ITEMS inserted_code opt_out pipelines)
  acs_add_test(${script} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}" clang)
endforeach()

foreach(mode IN ITEMS wide none)
  acs_add_program(compiler_overwrite_${mode} MODE ${mode}
    SOURCES overwrite.cpp other_unit.cpp LIBRARIES stepping_stepper)
endforeach()
acs_add_test(overwrite COMMAND ${ACS_RUN} $<TARGET_FILE:compiler_overwrite_wide> protected)
acs_add_test(overwrite_control COMMAND ${ACS_RUN} $<TARGET_FILE:compiler_overwrite_none> unprotected)
acs_add_test(overwrite_thoroughly SLOW
  COMMAND ${ACS_RUN} $<TARGET_FILE:compiler_overwrite_wide> thorough)
