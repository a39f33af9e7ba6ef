# tests/compiler and tests/random use the stepper too.
acs_add_library(stepping_stepper OBJECT SOURCES stepper.c calls.c frame.c instruction.c
  DEFINITIONS _GNU_SOURCE)
acs_add_library(stepping_main OBJECT SOURCES main.cpp)

acs_add_program(stepping_control SOURCES control.c LIBRARIES stepping_stepper)
acs_add_test(control COMMAND ${ACS_RUN} $<TARGET_FILE:stepping_control>)

# add_stepping_test(<name> <mode> <argument of acs_add_program>...)
function(add_stepping_test name mode)
  acs_add_program(stepping_${name} ${ARGN}
    LIBRARIES stepping_main stepping_stepper stepping_scenarios_${mode})
  acs_add_test(${name} COMMAND ${ACS_RUN} $<TARGET_FILE:stepping_${name}>)
endfunction()

foreach(mode IN LISTS ACS_MODES)
  acs_add_library(stepping_scenarios_${mode} OBJECT MODE ${mode} SOURCES scenarios.cpp)
  acs_add_library(stepping_library_${mode} SHARED MODE ${mode} SOURCES library.c)
  add_stepping_test(${mode} ${mode} LIBRARIES stepping_library_${mode})
  add_stepping_test(${mode}_signals ${mode} LIBRARIES stepping_library_${mode}
    LINK_OPTIONS -facs-signals)
endforeach()
add_stepping_test(static wide SOURCES library.c LINK_OPTIONS -static)
add_stepping_test(bound_longjmp wide LIBRARIES stepping_library_wide
  LINK_OPTIONS -facs-longjmp=bound)

foreach(name IN ITEMS wide wide_signals)
  foreach(argument IN ITEMS slow alternate_stack)
    acs_add_test(${name}_${argument} COMMAND ${ACS_RUN} $<TARGET_FILE:stepping_${name}> ${argument})
  endforeach()
endforeach()

set(unwinder "${PROJECT_SOURCE_DIR}/libunwind-acs")
set(edits SOURCES edits.c handwritten.S INCLUDES "${unwinder}" "${unwinder}/format"
  DEFINITIONS _GNU_SOURCE LIBRARIES stepping_stepper)
foreach(mode IN ITEMS wide masked)
  acs_add_program(stepping_edits_${mode} MODE ${mode} ${edits} LINK_OPTIONS -facs-signals)
  acs_add_test(edits_${mode} COMMAND ${ACS_RUN} $<TARGET_FILE:stepping_edits_${mode}> bound)
endforeach()
acs_add_program(stepping_edits_control ${edits})
acs_add_test(edits_control COMMAND ${ACS_RUN} $<TARGET_FILE:stepping_edits_control> unbound)

acs_add_program(stepping_second_guess SOURCES second_guess.c LIBRARIES stepping_stepper)
acs_add_test(second_guess COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/second_guess.sh"
  ENVIRONMENT "PROGRAM=$<TARGET_FILE:stepping_second_guess>")
