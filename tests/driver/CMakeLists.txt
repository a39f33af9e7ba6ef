set(sample ../support/sample)
acs_add_library(driver_sample STATIC
  SOURCES ${sample}/jump.c ${sample}/main.cpp ${sample}/throw.cpp)

# acs-run as an arm64 host builds it.
block()
  set(ACS_NATIVE ON)
  configure_file(../../support/acs_config.h.in acs_config.h @ONLY)
endblock()
file(GLOB sources CONFIGURE_DEPENDS ../../support/*.c ../../tools/run/*.c)
acs_add_program(driver_native_run TOOLCHAIN gcc SOURCES ${sources} DEFINITIONS _GNU_SOURCE
  INCLUDES ../../support ../../libunwind-acs/format "${CMAKE_CURRENT_BINARY_DIR}")

foreach(topic IN ITEMS compile front link refusal response_encoding run)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh"
    ENVIRONMENT ACS_HAS_GCC=${ACS_HAS_GCC} ACS_SAMPLE_ARCHIVE=$<TARGET_FILE:driver_sample>
                ACS_NATIVE_RUN=$<TARGET_FILE:driver_native_run>)
endforeach()
