set(ACS_SUITE_IS_SLOW ON)
set(commit 09bc7b9cb0754438e5acab89d9acc971c8b580b0)
set(release "${ACS_STAGE}/released")

acs_add_test(build COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build-release" ${commit} "${release}"
  TIMEOUT 1800 ENVIRONMENT "ACS_ARM64_LLVM=${ACS_ARM64_LLVM}" "ACS_LLVM_ROOT=${ACS_LLVM_TOOLS}/..")
set_tests_properties(released.build PROPERTIES FIXTURES_SETUP release)

foreach(topic IN ITEMS binaries interface)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh" TIMEOUT 900
    ENVIRONMENT "ACS_RELEASE=${release}" ACS_VERSION=${PROJECT_VERSION} ACS_HAS_GCC=${ACS_HAS_GCC})
  set_tests_properties(released.${topic} PROPERTIES FIXTURES_REQUIRED release)
endforeach()

# The script compiles these with each toolchain. This holds them to our warnings.
acs_add_library(released_sources OBJECT SOURCES layer.cpp main.cpp DEFINITIONS BUILD=sample)
