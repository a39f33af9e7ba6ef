# Builds the toolchain from URL, and then the project in SAMPLE with it.
cmake_minimum_required(VERSION 3.25)
project(superbuild NONE)

include(FetchContent)
FetchContent_Declare(libunwind-acs GIT_REPOSITORY "${URL}" GIT_TAG main)
FetchContent_MakeAvailable(libunwind-acs)

include(ExternalProject)
ExternalProject_Add(sample
  DEPENDS acs-target
  SOURCE_DIR "${SAMPLE}"
  BINARY_DIR sample
  CMAKE_ARGS --toolchain "${ACS_TOOLCHAIN_FILE}"
  INSTALL_COMMAND "")
