# The scenarios are plain programs, built in many ways as jump_<mode>_<build>, and with the stock
# toolchain as jump_glibc_<build>. One GoogleTest program runs them and judges how they end.
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set_property(SOURCE libraries/blind.c PROPERTY COMPILE_OPTIONS
  -fno-asynchronous-unwind-tables -fno-unwind-tables)
set(foreign TOOLCHAIN gcc SOURCES libraries/foreign.c libraries/blind.c)
acs_add_library(jump_foreign SHARED ${foreign})
acs_add_library(jump_foreign_static STATIC ${foreign})
acs_add_library(jump_foreign_switcher SHARED TOOLCHAIN gcc SOURCES libraries/switcher.c)

set(arm64 "${ACS_ARM64_ROOT}/usr/lib/aarch64-linux-gnu")
set(arm64_headers "${ACS_ARM64_ROOT}/usr/include")
set_property(SOURCE scenarios/images.c PROPERTY COMPILE_OPTIONS
  "-isystem${arm64_headers}" "-isystem${arm64_headers}/aarch64-linux-gnu")

# These two use the caller's `mode`, and its `compiler` arguments.
function(jump_objects name)
  acs_add_library(jump_${mode}_${name}_objects OBJECT ${compiler} ${ARGN})
endfunction()

function(jump_program build)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "OBJECTS;LINK_OPTIONS;LIBRARIES")
  list(TRANSFORM arg_OBJECTS REPLACE ".+" "$<TARGET_OBJECTS:jump_${mode}_\\0_objects>")
  if("-static" IN_LIST arg_LINK_OPTIONS)
    list(APPEND arg_LIBRARIES jump_foreign_static)
  else()
    list(APPEND arg_LIBRARIES jump_foreign)
  endif()
  acs_add_program(jump_${mode}_${build} ${compiler} SOURCES ${arg_OBJECTS}
    LINK_OPTIONS ${arg_LINK_OPTIONS} LIBRARIES ${arg_LIBRARIES})
endfunction()

set(jumps scenarios/scenario.c scenarios/valid.c scenarios/handlers.c scenarios/misuse.c)

foreach(mode IN LISTS ACS_MODES ACS_GCC_MODES ITEMS glibc)
  set(compiler MODE ${mode})
  set(seeding scenarios/seeding.c)
  if(mode STREQUAL glibc)
    set(compiler TOOLCHAIN llvm)
    set(seeding)
  endif()
  jump_objects(jumps SOURCES ${jumps})
  jump_objects(rest SOURCES scenarios/contexts.c scenarios/coroutines.c scenarios/signal_frames.c
    scenarios/timers.c ${seeding})
  jump_objects(tokens SOURCES scenarios/tokens.c)
  jump_objects(switcher SOURCES libraries/switcher.c)
  jump_objects(cxx SOURCES scenarios/cxx.cpp)
  jump_objects(images SOURCES scenarios/images.c)

  set(all jumps rest tokens)
  jump_program(dynamic OBJECTS ${all} switcher)
  jump_program(cxx OBJECTS jumps tokens cxx)
  # An RPATH, unlike a RUNPATH, also finds libpng's zlib.
  jump_program(images OBJECTS jumps images LIBRARIES "${arm64}/libpng16.so.16" "${arm64}/libjpeg.so.62"
    LINK_OPTIONS "LINKER:--disable-new-dtags,-rpath,${ACS_ARM64_ROOT}/lib/aarch64-linux-gnu")
  if(mode STREQUAL glibc)
    break()
  endif()

  jump_program(static OBJECTS ${all} switcher LINK_OPTIONS -static)
  jump_program(cxx_static OBJECTS jumps tokens cxx LINK_OPTIONS -static)
  jump_program(images_static OBJECTS jumps images LINK_OPTIONS -static
    LIBRARIES "${arm64}/libpng16.a" "${arm64}/libjpeg.a" "${arm64}/libz.a" m)
  jump_program(strict OBJECTS ${all} switcher LINK_OPTIONS -facs-strict)
  jump_program(signals OBJECTS ${all} switcher LINK_OPTIONS -facs-signals)
  jump_program(signals_static OBJECTS ${all} switcher LINK_OPTIONS -facs-signals -static)
  jump_program(signals_unexported OBJECTS ${all} switcher LINK_OPTIONS -facs-signals
    "LINKER:--exclude-libs,ALL,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/export_nothing.map")

  jump_objects(fortified SOURCES ${jumps} DEFINITIONS _FORTIFY_SOURCE=2)
  jump_program(fortified OBJECTS fortified)
  jump_program(fortified_static OBJECTS fortified LINK_OPTIONS -static)

  # The three places where -facs-longjmp=bound can be given
  set(bound -facs-longjmp=bound)
  jump_program(bound OBJECTS ${all} LINK_OPTIONS ${bound} LIBRARIES jump_foreign_switcher)
  jump_program(bound_static OBJECTS ${all} switcher LINK_OPTIONS ${bound} -static)
  jump_objects(bound_switcher SOURCES libraries/switcher.c OPTIONS ${bound})
  jump_program(bound_unit OBJECTS ${all} bound_switcher)
  acs_add_library(jump_${mode}_switcher SHARED LINK_OPTIONS ${bound}
    SOURCES $<TARGET_OBJECTS:jump_${mode}_switcher_objects>)
  jump_program(bound_library OBJECTS ${all} LIBRARIES jump_${mode}_switcher)
endforeach()

# Later versions of QEMU have renamed the option.
set(one_instruction -singlestep)
execute_process(COMMAND qemu-aarch64 -singlestep -version RESULT_VARIABLE is_unknown
  OUTPUT_QUIET ERROR_QUIET)
if(is_unknown)
  set(one_instruction -one-insn-per-tb)
endif()
acs_add_gtest(jump_scenarios SOURCES jump_test.cpp OPTIONS -O0 TIMEOUT 900
  DEFINITIONS ACS_SCENARIO_FOLDER="${CMAKE_CURRENT_BINARY_DIR}" ACS_RUN="${ACS_RUN}"
    ACS_ONE_INSTRUCTION_PER_BLOCK="${one_instruction}")
add_dependencies(tests-jump foreign_every_instruction)
acs_add_test(kernel COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/kernel_test.sh"
  ENVIRONMENT "ACS_SCENARIO_FOLDER=${CMAKE_CURRENT_BINARY_DIR}")

set(folders bench jmp libunwind-acs libunwind-acs/format)
list(TRANSFORM folders PREPEND "${PROJECT_SOURCE_DIR}/")
acs_add_program(jump_reseeding_cost SOURCES reseeding_cost.c INCLUDES ${folders} LINK_OPTIONS -static)
add_dependencies(tests-jump bench_counter)
acs_add_test(reseeding_cost COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/reseeding_cost.sh"
  ENVIRONMENT "PROGRAM=$<TARGET_FILE:jump_reseeding_cost>" "ACS_COUNTER=$<TARGET_FILE:bench_counter>")
