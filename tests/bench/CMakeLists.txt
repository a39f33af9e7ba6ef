set(bench "${PROJECT_SOURCE_DIR}/bench")

acs_add_library(bench_counter MODULE TOOLCHAIN host
  SOURCES "${bench}/counter/counter.c" "${bench}/counter/trace.c")
acs_add_program(bench_known_loop TOOLCHAIN llvm SOURCES known_loop.S INCLUDES "${bench}"
  LINK_OPTIONS -nostdlib -static-pie)
set_target_properties(bench_known_loop PROPERTIES LINKER_LANGUAGE C)
acs_add_test(counter COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/counter_test.sh"
  ENVIRONMENT ACS_COUNTER=$<TARGET_FILE:bench_counter> ACS_LOOP=$<TARGET_FILE:bench_known_loop>)
acs_add_test(harness SLOW COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/harness_test.sh")

# bench/Makefile builds these. This target never is built: it tells clang-tidy their flags.
file(GLOB sources CONFIGURE_DEPENDS "${bench}/harness/*.c" "${bench}/workloads/*.c*")
add_library(bench_lint OBJECT ${sources})
target_compile_definitions(bench_lint PRIVATE _GNU_SOURCE)
target_include_directories(bench_lint PRIVATE ../../support "${ACS_STAGE}/support")
