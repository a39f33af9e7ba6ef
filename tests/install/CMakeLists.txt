set(sample ../support/sample)
acs_add_library(install_sample STATIC
  SOURCES ${sample}/jump.c ${sample}/main.cpp ${sample}/throw.cpp)
# Its script builds it. This holds it to our warnings.
acs_add_library(install_foreign_frames OBJECT SOURCES foreign_frames.cpp)

foreach(topic IN ITEMS debian git manual older_glibc)
  set(pace_of_${topic} SLOW)
endforeach()
foreach(topic IN ITEMS analysis binary_tools debian git kernel manual older_glibc package relocation
                       reproducible specs tools)
  acs_add_test(${topic} ${pace_of_${topic}} TIMEOUT 900
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh"
    ENVIRONMENT ACS_SAMPLE_ARCHIVE=$<TARGET_FILE:install_sample> ACS_VERSION=${PROJECT_VERSION}
                "ACS_ARM64_LLVM=${ACS_ARM64_LLVM}" "ACS_LLVM_ROOT=${ACS_LLVM_TOOLS}/..")
endforeach()
set_tests_properties(install.older_glibc PROPERTIES SKIP_RETURN_CODE 77)
