# Every folder here with a CMakeLists.txt is a suite: target tests-<folder>, CTest label <folder>.
include(support/Tests.cmake)
include(support/GoogleTest.cmake)

add_custom_target(tests)
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
list(TRANSFORM suites REPLACE "/.*" "")
foreach(ACS_SUITE IN LISTS suites)
  add_custom_target(tests-${ACS_SUITE})
  add_dependencies(tests tests-${ACS_SUITE})
  add_subdirectory(${ACS_SUITE})
endforeach()
