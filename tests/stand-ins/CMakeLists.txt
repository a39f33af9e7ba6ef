# The program names no unwinder, so it loads whichever libgcc_s.so.1 the search path gives.
acs_add_program(stand_ins_arithmetic TOOLCHAIN llvm SOURCES arithmetic.c
  LINK_OPTIONS --unwindlib=none)
acs_add_test(libgcc COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/libgcc_test.sh"
  ENVIRONMENT ACS_HELPERS=$<TARGET_FILE:stand_ins_arithmetic>)
