set(ACS_SUITE_IS_SLOW ON)
set(versions 0.1.0 0.2.0)
set(commits 09bc7b9cb0754438e5acab89d9acc971c8b580b0 1fba65ebdf5873e6a3119df4f2f7c6d2cf50e8ae)

foreach(version commit IN ZIP_LISTS versions commits)
  set(release "${ACS_STAGE}/released/${version}")
  acs_add_test(build_${version} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build-release" ${commit} "${release}"
    TIMEOUT 1800 ENVIRONMENT "ACS_ARM64_LLVM=${ACS_ARM64_LLVM}" "ACS_LLVM_ROOT=${ACS_LLVM_TOOLS}/..")
  set_tests_properties(released.build_${version} PROPERTIES FIXTURES_SETUP release_${version})

  set(topics binaries interface)
  if(ACS_HAS_GCC AND version VERSION_GREATER_EQUAL 0.2.0)
    list(APPEND topics gcc)
  endif()
  foreach(topic IN LISTS topics)
    acs_add_test(${topic}_${version} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh" TIMEOUT 900
      ENVIRONMENT "ACS_RELEASE=${release}" ACS_VERSION=${PROJECT_VERSION} ACS_HAS_GCC=${ACS_HAS_GCC})
    set_tests_properties(released.${topic}_${version} PROPERTIES FIXTURES_REQUIRED release_${version})
  endforeach()
endforeach()

# The script compiles these with each toolchain. This holds them to our warnings.
acs_add_library(released_sources OBJECT SOURCES layer.cpp main.cpp DEFINITIONS BUILD=sample)
