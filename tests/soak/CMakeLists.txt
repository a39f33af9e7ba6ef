set(ACS_SUITE_IS_SLOW ON)

# One module for each thread. As they come and go, they take each other's addresses.
set(modules)
set(index 0)
foreach(mode IN ITEMS wide masked nomask wide masked nomask wide masked)
  math(EXPR index "${index} + 1")
  acs_add_library(soak_module_${index} MODULE MODE ${mode} SOURCES nest.cpp)
  list(APPEND modules $<TARGET_FILE:soak_module_${index}>)
endforeach()

acs_add_library(soak_objects OBJECT SOURCES soak.cpp nest.cpp usage.c DEFINITIONS _GNU_SOURCE)
# libc++ matches types by address, so the modules must share the program's.
acs_add_program(soak_plain LIBRARIES soak_objects LINK_OPTIONS -rdynamic)
acs_add_program(soak_signals LIBRARIES soak_objects LINK_OPTIONS -rdynamic -facs-signals)
acs_add_test(million TIMEOUT 900 COMMAND ${ACS_RUN} $<TARGET_FILE:soak_plain> 1000000 ${modules})
acs_add_test(signals COMMAND ${ACS_RUN} $<TARGET_FILE:soak_signals> 100000 ${modules})

acs_add_library(soak_leaky_module MODULE SOURCES nest.cpp leaky_module.cpp)
list(POP_BACK modules)
acs_add_test(control
  COMMAND ${ACS_RUN} $<TARGET_FILE:soak_plain> 40000 ${modules} $<TARGET_FILE:soak_leaky_module>)
set_tests_properties(soak.control PROPERTIES PASS_REGULAR_EXPRESSION "FAILED: the heap leaks")
