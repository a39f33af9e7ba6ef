# What is quick to check of acs-gcc. tests/gcc-suites runs the other folders' programs with it.
if(NOT ACS_HAS_GCC)
  return()
endif()

foreach(topic IN ITEMS code driver errors)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh")
endforeach()
foreach(script IN ITEMS inserted_code opt_out pipelines)
  acs_add_test(${script} COMMAND "${PROJECT_SOURCE_DIR}/tests/compiler/${script}" gcc)
endforeach()
