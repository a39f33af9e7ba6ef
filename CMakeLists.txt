# One source tree, two builds. The host build makes the plugin and the commands. It then runs the
# target build, in <build>/target, whose compiler is the acs-clang that it has just made.
cmake_minimum_required(VERSION 3.25)
project(libunwind-acs VERSION 0.3.0 LANGUAGES C CXX
  DESCRIPTION "Authenticated call stack for AArch64 Linux, with verified exceptions and longjmp")

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(cmake/Layout.cmake)

add_library(acs_warnings INTERFACE)
# Clang is what we develop with. Another host compiler's opinions must not break a user's build.
target_compile_options(acs_warnings INTERFACE -Wall -Wextra -Wconversion
  $<IF:$<C_COMPILER_ID:Clang>,-Werror,-Wno-unknown-pragmas>)

if(ACS_TARGET_BUILD)
  include(cmake/TargetBuild.cmake)
else()
  include(cmake/HostBuild.cmake)
endif()
