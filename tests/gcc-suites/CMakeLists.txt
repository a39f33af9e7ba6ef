set(ACS_SUITE_IS_SLOW ON)
# The programs of the other folders, compiled by acs-gcc and by both compilers at once.
if(NOT ACS_HAS_GCC)
  return()
endif()

foreach(script IN ITEMS shapes projects)
  acs_add_test(${script} TIMEOUT 1800 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.sh"
    ENVIRONMENT "ACS_CHECKER=$<TARGET_FILE:compiler_checker>" "DUKTAPE_SOURCE=${ACS_DUKTAPE}"
      "ACS_GOOGLETEST_ARCHIVE=$<TARGET_FILE:acs_gtest_acs_gcc>")
endforeach()
add_dependencies(tests-gcc-suites compiler_checker)
# The script compiles this again. This holds it to our warnings.
acs_add_library(gcc_faults OBJECT SOURCES faults.cpp)

# Exceptions: every pair of GCC's frames, and each of them with clang's and with unprotected ones.
set(from ../exceptions)
set(build_optimised)
set(build_unoptimised OPTIONS -O0)
set(build_hardened OPTIONS -O3 -fomit-frame-pointer -fnon-call-exceptions -fstack-clash-protection
  -fstack-protector-strong -mbranch-protection=standard)
set(frames)
foreach(build IN ITEMS optimised unoptimised hardened)
  acs_add_library(gcc_frames_${build} OBJECT MODE gcc SOURCES ${from}/frames.cpp
    DEFINITIONS BUILD=acs_gcc_${build} ${build_${build}})
  list(APPEND frames gcc_frames_${build})
endforeach()
foreach(build IN ITEMS wide masked nomask gcc)
  list(APPEND frames exceptions_frames_${build})
endforeach()
list(TRANSFORM frames REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
set_property(SOURCE ${from}/specifications.cpp PROPERTY COMPILE_OPTIONS -std=c++14)
acs_add_library(gcc_exceptions_objects OBJECT MODE gcc OPTIONS -O0 DEFINITIONS WITH_ACS_GCC
  SOURCES ${from}/exceptions_test.cpp ${from}/specifications.cpp LIBRARIES acs_gtest_acs_gcc)
# GCC, with or without the plugin, takes throw(T...) with an empty pack for no specification at all.
set(tests MODES gcc SOURCES $<TARGET_OBJECTS:gcc_exceptions_objects> ${frames}
  ARGS --gtest_filter=-Specification.BrokenAgainByTheHandlerTerminates)
acs_add_gtest(gcc_exceptions ${tests})
acs_add_gtest(gcc_exceptions_static ${tests} LINK_OPTIONS -static)

# Jumps: tests/jump declares the programs, and its judge is told which to run.
acs_add_test(jump TIMEOUT 1800 COMMAND ${ACS_RUN} $<TARGET_FILE:jump_scenarios> --gtest_brief=1
  ENVIRONMENT ACS_TEST_WITH_GCC=1)
add_dependencies(tests-gcc-suites
  jump_scenarios jump_glibc_dynamic jump_glibc_cxx jump_glibc_images)

# Stepping: the stepper is clang's, and so is the library of the mixed programs.
set(from ../stepping)
acs_add_library(gcc_stepping_library SHARED MODE gcc SOURCES ${from}/library.c)
function(add_gcc_stepping_test name library)
  acs_add_program(gcc_stepping_${name} MODE gcc SOURCES ${from}/scenarios.cpp ${ARGN}
    LIBRARIES stepping_main stepping_stepper ${library})
  acs_add_test(stepping_${name} COMMAND ${ACS_RUN} $<TARGET_FILE:gcc_stepping_${name}>)
endfunction()
add_gcc_stepping_test(optimised gcc_stepping_library)
add_gcc_stepping_test(mixed stepping_library_masked OPTIONS -O0 LINK_OPTIONS -facs-signals)

# Tampering. The victims take the word above the frame record for the link, as it is if GCC saves
# no other register.
set(from ../tamper)
set(only_x28)
foreach(number RANGE 19 27)
  list(APPEND only_x28 -ffixed-x${number})
endforeach()
set(includes bench/security libunwind-acs libunwind-acs/format)
list(TRANSFORM includes PREPEND "${PROJECT_SOURCE_DIR}/")
set(defence_gcc MODE gcc)
set(defence_stock TOOLCHAIN gcc THIRD_PARTY OPTIONS -w)
foreach(source IN ITEMS ${from}/victims/depth.cpp ../../bench/security/corruptions.cpp)
  cmake_path(GET source STEM victim)
  foreach(defence IN ITEMS gcc stock)
    acs_add_program(gcc_${victim}_${defence} ${defence_${defence}} SOURCES ${source}
      INCLUDES ${includes} OPTIONS -march=armv8.3-a ${only_x28} LINK_OPTIONS -static)
    set_property(TARGET gcc_${victim}_${defence} PROPERTY OUTPUT_NAME ${victim}.${defence})
  endforeach()
endforeach()
set(both INCLUDES ${includes} DEFINITIONS WITH_BOTH_COMPILERS OPTIONS -march=armv8.3-a)
acs_add_library(gcc_clang_levels OBJECT SOURCES clang_levels.cpp ${both} -stdlib=libstdc++)
acs_add_program(gcc_depth_mixed MODE gcc ${both} ${only_x28}
  SOURCES ${from}/victims/depth.cpp $<TARGET_OBJECTS:gcc_clang_levels>)
set_property(TARGET gcc_depth_mixed PROPERTY OUTPUT_NAME depth.mixed)
acs_add_gtest(gcc_tamper TOOLCHAIN host OPTIONS -O0 SOURCES tamper_test.cpp ${from}/run.cpp
  DEFINITIONS STOCK_GCC=${ACS_STOCK_GCC}
  ENVIRONMENT "TAMPER_VICTIMS=${CMAKE_CURRENT_BINARY_DIR}")

# Random programs. For a long run: ACS_SEEDS=2000 scripts/test gcc-suites -R random --verbose
foreach(mode IN LISTS ACS_GCC_MODES)
  acs_add_test(random_${mode} TIMEOUT 86400 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../random/check-seeds"
    $<TARGET_FILE:random_generate> $<TARGET_FILE:random_harness> $<TARGET_FILE:random_stock_harness>
    ENVIRONMENT "ACS_CXX=${CMAKE_CURRENT_SOURCE_DIR}/random-compiler" ACS_TEST_MODE=${mode})
endforeach()
add_dependencies(tests-gcc-suites tests-random)
