# GoogleTest's own main and library: a real C++ program that other suites have compiled already.
acs_add_program(check_googletest SOURCES victim.cpp LIBRARIES acs_gtest_acs
  LINK_OPTIONS -Wl,--defsym=other=plain)
# The scripts compile this themselves. The target puts it under the warnings and the linters.
acs_add_library(check_shapes OBJECT SOURCES shapes.c)

acs_add_test(accepts COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/accepts.sh $<TARGET_FILE:check_googletest>)
foreach(script IN ITEMS caveats folders gaps inputs mutations policy release runtime)
  acs_add_test(${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh)
endforeach()
set(corpus ${CMAKE_CURRENT_SOURCE_DIR}/corpus.sh $<TARGET_FILE:random_generate>)
acs_add_test(corpus_clang SLOW TIMEOUT 3600 COMMAND ${corpus} clang)
if(ACS_HAS_GCC)
  acs_add_test(corpus_gcc SLOW TIMEOUT 3600 COMMAND ${corpus} gcc)
  acs_add_test(gcc COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/gcc.sh)
endif()
add_dependencies(tests-check random_generate)
