# The functions that test folders use. docs/contributing.md describes them.
set(ACS_MODES wide masked nomask)
# These stand where a mode does. Both are wide: built by acs-gcc, or by either driver file by file.
if(ACS_HAS_GCC)
  set(ACS_GCC_MODES gcc mixed)
endif()
set(ACS_COMPILERS_mixed "${PROJECT_BINARY_DIR}/mixed-cc" "${PROJECT_BINARY_DIR}/mixed-c++")
block()
  set(clangs "${CMAKE_C_COMPILER}" "${CMAKE_CXX_COMPILER}")
  foreach(mixed gcc clang IN ZIP_LISTS ACS_COMPILERS_mixed ACS_COMPILERS_acs_gcc clangs)
    configure_file("${CMAKE_CURRENT_LIST_DIR}/mixed-compiler.in" "${mixed}" @ONLY)
  endforeach()
endblock()
# The major version of the GCC that builds the controls.
execute_process(COMMAND ${ACS_TRIPLE}-gcc -dumpversion OUTPUT_VARIABLE ACS_STOCK_GCC)
string(REGEX MATCH "^[0-9]+" ACS_STOCK_GCC "${ACS_STOCK_GCC}")
set(ACS_RUN "${ACS_STAGE}/bin/acs-run")
set(ACS_TEST_ENVIRONMENT
  "ACS_SOURCE=${PROJECT_SOURCE_DIR}"
  "ACS_PREFIX=${ACS_STAGE}"
  "ACS_LIBRARIES=${ACS_STAGE}/${ACS_LIBRARY_DIR}"
  "ACS_ARM64_ROOT=${ACS_ARM64_ROOT}"
  "ACS_SYSROOT=${ACS_QEMU_SYSROOT}")

# The driver links these behind CMake's back.
set(ACS_ARCHIVES libunwind-acs.a libacs-module.a libacs-signals.a libc++.a)
list(TRANSFORM ACS_ARCHIVES PREPEND "${ACS_STAGE}/${ACS_LIBRARY_DIR}/")
list(APPEND ACS_ARCHIVES "${ACS_STAGE}/${ACS_LINKER_DIR}/ld")

set(ACS_BUILD_LISTS SOURCES OPTIONS LINK_OPTIONS DEFINITIONS INCLUDES LIBRARIES)
set(ACS_TEST_LISTS RUN_OPTIONS ARGS ENVIRONMENT)

# Applies the caller's parsed arguments, arg_*, to a new target.
function(acs_configure_test_target target mode)
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "${target}: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  endif()
  if(mode IN_LIST ACS_GCC_MODES)
    string(REPLACE gcc acs_gcc arg_TOOLCHAIN ${mode})
    # Whichever folder declares the target, that slow one builds it.
    set(ACS_SUITE gcc-suites)
    # The same sources are held to our warnings where clang compiles them.
    set(arg_THIRD_PARTY ON)
    target_compile_options(${target} PRIVATE -w)
    set_property(SOURCE ${arg_SOURCES} APPEND PROPERTY OBJECT_DEPENDS "${ACS_STAGE}/${ACS_GCC_PLUGIN}")
    set_property(TARGET ${target} PROPERTY LINK_DEPENDS "${ACS_STAGE}/bin/acs-gcc" ${ACS_ARCHIVES})
  elseif(mode STREQUAL none)
    list(PREPEND arg_OPTIONS -fno-acs)
  elseif(mode)
    list(PREPEND arg_OPTIONS -facs=${mode})
  endif()
  if(arg_TOOLCHAIN AND NOT arg_TOOLCHAIN STREQUAL acs)
    acs_use_toolchain(${target} ${arg_TOOLCHAIN})
  else()
    set_property(TARGET ${target} PROPERTY LINK_DEPENDS "${ACS_STAGE}/bin/acs-clang" ${ACS_ARCHIVES})
  endif()
  if(NOT arg_THIRD_PARTY)
    target_link_libraries(${target} PRIVATE acs_warnings)
  endif()
  target_compile_options(${target} PRIVATE ${arg_OPTIONS})
  target_link_options(${target} PRIVATE ${arg_OPTIONS} ${arg_LINK_OPTIONS})
  target_compile_definitions(${target} PRIVATE ${arg_DEFINITIONS})
  target_include_directories(${target} PRIVATE ${arg_INCLUDES} "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES})
  add_dependencies(tests-${ACS_SUITE} ${target})
endfunction()

# Adds a CTest test with the caller's parsed arguments, arg_*.
function(acs_register_test name)
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 300)
  endif()
  add_test(NAME ${ACS_SUITE}.${name} COMMAND ${ARGN})
  set(environment ${ACS_TEST_ENVIRONMENT} ${arg_ENVIRONMENT})
  set(labels ${ACS_SUITE})
  if(ACS_SUITE_IS_SLOW OR arg_SLOW)
    list(APPEND labels slow)
    add_dependencies(slow-tests tests-${ACS_SUITE})
  endif()
  set_tests_properties(${ACS_SUITE}.${name} PROPERTIES
    LABELS "${labels}"
    TIMEOUT ${arg_TIMEOUT}
    ENVIRONMENT "${environment}"
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:${ACS_LLVM_TOOLS};\
PATH=path_list_prepend:${ACS_STAGE}/stock/bin;PATH=path_list_prepend:${ACS_STAGE}/bin")
endfunction()

function(acs_add_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg THIRD_PARTY "TOOLCHAIN;MODE" "${ACS_BUILD_LISTS}")
  add_executable(${target} ${arg_SOURCES})
  acs_configure_test_target(${target} "${arg_MODE}")
endfunction()

function(acs_add_library target type)
  cmake_parse_arguments(PARSE_ARGV 2 arg THIRD_PARTY "TOOLCHAIN;MODE" "${ACS_BUILD_LISTS}")
  add_library(${target} ${type} ${arg_SOURCES})
  acs_configure_test_target(${target} "${arg_MODE}")
endfunction()

function(acs_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg SLOW TIMEOUT "COMMAND;ENVIRONMENT")
  acs_register_test(${name} ${arg_COMMAND})
endfunction()

# One GoogleTest program and its test. <MODE> in any argument stands for the mode.
function(acs_add_gtest_program target mode)
  foreach(list IN LISTS ACS_BUILD_LISTS ACS_TEST_LISTS)
    string(REPLACE "<MODE>" "${mode}" arg_${list} "${arg_${list}}")
  endforeach()
  set(flavour acs)
  if(arg_TOOLCHAIN AND NOT arg_TOOLCHAIN STREQUAL acs)
    set(flavour ${arg_TOOLCHAIN})
  elseif(mode STREQUAL gcc)
    set(flavour acs_gcc)
  elseif(mode STREQUAL mixed OR "-stdlib=libstdc++" IN_LIST arg_OPTIONS)
    set(flavour libstdcxx)
  endif()
  list(APPEND arg_LIBRARIES acs_gtest_${flavour})
  add_executable(${target} ${arg_SOURCES})
  acs_configure_test_target(${target} "${mode}")

  set(runner "${ACS_RUN}" ${arg_RUN_OPTIONS})
  if(flavour STREQUAL host)
    set(runner env)
  endif()
  acs_register_test(${target} ${runner} $<TARGET_FILE:${target}> --gtest_brief=1 ${arg_ARGS})
endfunction()

function(acs_add_gtest name)
  cmake_parse_arguments(PARSE_ARGV 1 arg THIRD_PARTY "TOOLCHAIN;TIMEOUT"
    "MODES;${ACS_BUILD_LISTS};${ACS_TEST_LISTS}")
  if(NOT arg_MODES)
    acs_add_gtest_program(${name} "")
  endif()
  foreach(mode IN LISTS arg_MODES)
    acs_add_gtest_program(${name}_${mode} ${mode})
  endforeach()
endfunction()
