acs_add_program(platform_guarded SOURCES guarded.cpp
  LINK_OPTIONS -static -facs-signals -T ${CMAKE_CURRENT_SOURCE_DIR}/guarded.ld)
acs_add_test(platform COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/platform.sh $<TARGET_FILE:platform_guarded>)
