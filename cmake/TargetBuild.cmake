# The runtime and the tests, compiled by our own driver.
enable_language(ASM)
include(cmake/Toolchains.cmake)

# Naming the plugin in each dependency file rebuilds an object when the plugin changes.
set(uses_plugin "$<NOT:$<BOOL:$<TARGET_PROPERTY:ACS_OTHER_TOOLCHAIN>>>")
set(name_plugin "SHELL:-Xclang '-fdepfile-entry=${ACS_STAGE}/${ACS_PLUGIN}'")
add_compile_options("$<$<AND:$<COMPILE_LANGUAGE:C,CXX>,${uses_plugin}>:${name_plugin}>")

add_subdirectory(libraries)
include(cmake/Stock.cmake)

if(ACS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
endif()
