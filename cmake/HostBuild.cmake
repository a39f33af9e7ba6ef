# The plugin and the commands, and then the target build.
option(ACS_BUILD_TESTS "Configure the tests, which need GoogleTest's sources" OFF)

if(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "libunwind-acs builds a compiler that must run on this machine, so it cannot "
                      "be part of a cross build. Add it to a host build, or use ExternalProject.")
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type of the host's programs" FORCE)
endif()
set(ACS_STAGE "${PROJECT_BINARY_DIR}")
include(cmake/Dependencies.cmake)
include(cmake/Gcc.cmake)
include(cmake/StageLlvm.cmake)

add_compile_options("-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
add_custom_target(acs-host)

# acs_add_command(<name> <source>...): a program in <prefix>/bin.
function(acs_add_command name)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${ACS_STAGE}/bin>")
  add_dependencies(acs-host ${name})
  install(TARGETS ${name} DESTINATION bin)
endfunction()

# acs_add_man_page(<name>.1), in which @PROJECT_VERSION@ and the like are replaced.
function(acs_add_man_page page)
  configure_file(${page} "${ACS_STAGE}/share/man/man1/${page}" @ONLY)
endfunction()

add_subdirectory(support)
add_subdirectory(compiler)
add_subdirectory(tools)
add_subdirectory(packaging)

set(forwarded)
foreach(name IN ITEMS ACS_STAGE ACS_BUILD_TESTS ACS_CLANG ACS_LLVM_TOOLS ACS_ARM64_ROOT
                      ACS_ARM64_LLVM ACS_QEMU_SYSROOT ACS_NATIVE ACS_DEPLOY_DIR ACS_HAS_GCC)
  list(APPEND forwarded "-D${name}=${${name}}")
endforeach()

include(ExternalProject)
ExternalProject_Add(acs-target
  DEPENDS acs-host
  SOURCE_DIR "${PROJECT_SOURCE_DIR}"
  PREFIX "${ACS_STAGE}/CMakeFiles/acs-target"
  BINARY_DIR "${ACS_STAGE}/target"
  CMAKE_ARGS ${forwarded} --no-warn-unused-cli --log-level=WARNING
    -DACS_TARGET_BUILD=ON
    "-DACS_HOST_C_COMPILER=${CMAKE_C_COMPILER}"
    "-DACS_HOST_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
    -DCMAKE_SYSTEM_NAME=Linux
    -DCMAKE_SYSTEM_PROCESSOR=aarch64
    "-DCMAKE_C_COMPILER=${ACS_STAGE}/bin/acs-clang"
    "-DCMAKE_CXX_COMPILER=${ACS_STAGE}/bin/acs-clang++"
    "-DCMAKE_ASM_COMPILER=${ACS_STAGE}/bin/acs-clang"
    "-DCMAKE_AR=${ACS_LLVM_TOOLS}/llvm-ar"
    "-DCMAKE_RANLIB=${ACS_LLVM_TOOLS}/llvm-ranlib"
    "-DCMAKE_CROSSCOMPILING_EMULATOR=${ACS_STAGE}/bin/acs-run"
    # Nothing links until this very build has made the runtime.
    -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
    # CFLAGS and the like in the environment are meant for the host.
    -DCMAKE_BUILD_TYPE= -DCMAKE_C_FLAGS=-O2 -DCMAKE_CXX_FLAGS=-O2 -DCMAKE_ASM_FLAGS=
    -DCMAKE_EXE_LINKER_FLAGS= -DCMAKE_SHARED_LINKER_FLAGS= -DCMAKE_MODULE_LINKER_FLAGS=
  BUILD_ALWAYS ON
  USES_TERMINAL_BUILD ON
  INSTALL_COMMAND "")

if(ACS_BUILD_TESTS)
  enable_testing()
  file(CONFIGURE OUTPUT target-tests.cmake CONTENT "subdirs(target)\n")
  set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES "${ACS_STAGE}/target-tests.cmake")
endif()
