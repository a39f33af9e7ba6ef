set(sample ../support/sample)
acs_add_library(install_sample STATIC
  SOURCES ${sample}/jump.c ${sample}/main.cpp ${sample}/throw.cpp)

set(pace_of_git SLOW)
set(pace_of_manual SLOW)
foreach(topic IN ITEMS git kernel manual package relocation tools)
  acs_add_test(${topic} ${pace_of_${topic}} TIMEOUT 900
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh"
    ENVIRONMENT ACS_SAMPLE_ARCHIVE=$<TARGET_FILE:install_sample> ACS_VERSION=${PROJECT_VERSION}
                "ACS_ARM64_LLVM=${ACS_ARM64_LLVM}" "ACS_LLVM_ROOT=${ACS_LLVM_TOOLS}/..")
endforeach()
