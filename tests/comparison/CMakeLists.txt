set(ACS_SUITE_IS_SLOW ON)
set(here "${CMAKE_CURRENT_SOURCE_DIR}")
set(environment ENVIRONMENT ACS_HAS_GCC=${ACS_HAS_GCC} "ACS_GOOGLETEST=${ACS_GOOGLETEST}")

foreach(part RANGE 1 2)
  acs_add_test(pairs_${part} COMMAND "${here}/pairs_test.sh" ${part} 2 TIMEOUT 900 ${environment})
endforeach()
acs_add_test(refusals COMMAND "${here}/refusals_test.sh" ${environment})
acs_add_test(googletest_clang COMMAND "${here}/googletest_test.sh" toolchain.cmake
  TIMEOUT 900 ${environment})
if(ACS_HAS_GCC)
  acs_add_test(googletest_gcc COMMAND "${here}/googletest_test.sh" toolchain-gcc.cmake
    TIMEOUT 900 ${environment})
endif()

# The scripts compile these with each toolchain. This holds them to our warnings.
file(GLOB corpus CONFIGURE_DEPENDS corpus/*.c corpus/*.cpp)
acs_add_library(comparison_sources OBJECT SOURCES ${corpus} mock_sample.cpp)
target_include_directories(comparison_sources SYSTEM PRIVATE
  "${ACS_GOOGLETEST}/include" "${ACS_GOOGLETEST}/../googlemock/include")
