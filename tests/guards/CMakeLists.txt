# Takes each guard out of the runtime in turn, and requires that a test then fails. The programs here
# provoke nearly every guard in a second or two, so they are tried first.
set(ACS_SUITE_IS_SLOW ON)
set(unwinder "${PROJECT_SOURCE_DIR}/libunwind-acs")

acs_add_program(guards_refusals SOURCES exceptions.cpp jumps.cpp steps.cpp thread.cpp frames.S
  INCLUDES "${unwinder}" "${unwinder}/format" OPTIONS -march=armv8-a+pauth
  LINK_OPTIONS -facs-signals LIBRARIES foreign_scenario stepping_stepper)
acs_add_program(guards_strict SOURCES strict.cpp frames.S LINK_OPTIONS -facs-strict
  LIBRARIES foreign_scenario)
foreach(name IN ITEMS refusals strict)
  acs_add_test(${name} COMMAND ${ACS_RUN} $<TARGET_FILE:guards_${name}>)
endforeach()
acs_add_program(guards_guarded_return SOURCES guarded_return.cpp frames.S)
acs_add_test(guarded_return COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/guarded_return.sh"
  ENVIRONMENT "PROGRAM=$<TARGET_FILE:guards_guarded_return>")

# The folders whose tests may miss a guard, likeliest first.
set(folders guards rollout foreign platform exceptions stepping tamper jump)
acs_add_program(guards_mark TOOLCHAIN host SOURCES mark.c DEFINITIONS _GNU_SOURCE)
acs_add_test(removal COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/removal" 20 ${folders} TIMEOUT 1800
  ENVIRONMENT "MARK=$<TARGET_FILE:guards_mark>")
list(TRANSFORM folders PREPEND tests-)
list(REMOVE_AT folders 0)
add_dependencies(tests-guards ${folders})
