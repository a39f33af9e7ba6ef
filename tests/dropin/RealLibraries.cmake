# The exception tests of GoogleTest and doctest, unchanged, with our toolchain and the stock one.
set(gtest_tests "${ACS_GOOGLETEST}/test")
# Unpacked, as minimal systems install nothing under /usr/share/doc.
set(doctest_tests "${ACS_ARM64_ROOT}/usr/share/doc/doctest-dev/examples/all_features")
set(doctest_sources main assertion_macros asserts_used_outside_of_tests concurrency logging subcases)
list(TRANSFORM doctest_sources REPLACE ".+" "${doctest_tests}/\\0.cpp")

# The stock build only says what to expect, so it is compiled the quick way.
set(level_acs -O1)
set(level_llvm -O0)
foreach(toolchain IN ITEMS acs llvm)
  set(build TOOLCHAIN ${toolchain} THIRD_PARTY OPTIONS ${level_${toolchain}} -std=c++14 -w)
  foreach(test IN ITEMS googletest-catch-exceptions-test_ googletest-death-test_ex_test
      gtest_assert_by_exception_test gtest_throw_on_failure_ex_test)
    acs_add_program(dropin_${test}_${toolchain} SOURCES "${gtest_tests}/${test}.cc" ${build}
      DEFINITIONS GTEST_ENABLE_CATCH_EXCEPTIONS_=1 LIBRARIES acs_gtest_${toolchain})
  endforeach()
  acs_add_program(dropin_doctest_${toolchain} SOURCES ${doctest_sources} ${build}
    INCLUDES "${ACS_ARM64_ROOT}/usr/include")
endforeach()
