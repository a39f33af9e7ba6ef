# GoogleTest, as acs_gtest_<toolchain>. Each is compiled only if some test uses it.
set(ACS_GOOGLETEST /usr/src/googletest/googletest CACHE PATH "GoogleTest's sources")
if(NOT EXISTS "${ACS_GOOGLETEST}/src/gtest-all.cc")
  message(FATAL_ERROR "GoogleTest's sources are not in ${ACS_GOOGLETEST}; set ACS_GOOGLETEST")
endif()

foreach(toolchain IN ITEMS acs libstdcxx llvm gcc acs_gcc)
  set(target acs_gtest_${toolchain})
  add_library(${target} STATIC
    "${ACS_GOOGLETEST}/src/gtest-all.cc" "${ACS_GOOGLETEST}/src/gtest_main.cc")
  target_include_directories(${target} SYSTEM
    PUBLIC "${ACS_GOOGLETEST}/include" PRIVATE "${ACS_GOOGLETEST}")
  target_compile_options(${target} PRIVATE -O1 -w)
endforeach()
target_compile_options(acs_gtest_libstdcxx PRIVATE -stdlib=libstdc++)
acs_use_toolchain(acs_gtest_llvm llvm)
acs_use_toolchain(acs_gtest_gcc gcc)
acs_use_toolchain(acs_gtest_acs_gcc acs_gcc)

add_library(acs_gtest_host INTERFACE)
target_link_libraries(acs_gtest_host INTERFACE -lgtest_main -lgtest)
