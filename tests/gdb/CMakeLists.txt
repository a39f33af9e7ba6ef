set(layers)
foreach(mode IN LISTS ACS_MODES ITEMS none)
  acs_add_library(gdb_layer_${mode} OBJECT MODE ${mode} SOURCES layer.c
    DEFINITIONS LAYER=in_${mode} OPTIONS -g -fPIC -fomit-frame-pointer)
  list(APPEND layers $<TARGET_OBJECTS:gdb_layer_${mode}>)
endforeach()
acs_add_library(gdb_layers SHARED SOURCES ${layers})
acs_add_library(gdb_debuggee OBJECT SOURCES debuggee.cpp OPTIONS -g)

set(debuggee $<TARGET_OBJECTS:gdb_debuggee>)
acs_add_program(gdb_dynamic SOURCES ${debuggee} LIBRARIES gdb_layers LINK_OPTIONS -facs-signals)
acs_add_program(gdb_strict SOURCES ${debuggee} LIBRARIES gdb_layers LINK_OPTIONS -facs-strict)
acs_add_program(gdb_static SOURCES ${debuggee} ${layers} LINK_OPTIONS -static -facs-strict)

acs_add_test(sessions COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/gdb_test.sh"
  ENVIRONMENT "ACS_DEBUGGEES=${CMAKE_CURRENT_BINARY_DIR}")
