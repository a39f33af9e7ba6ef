# The examples' scripts do their own builds. This one holds the sources to our warnings.
set(examples "${PROJECT_SOURCE_DIR}/examples")
acs_add_library(demo_sources OBJECT SOURCES "${examples}/duktape/main.c"
  "${examples}/attacks/expired_jump.c" "${examples}/attacks/overwrite_and_throw.cpp"
  "${examples}/package/main.cpp" "${examples}/package/tally.cpp")
set(ACS_DUKTAPE /usr/share/duktape CACHE PATH "Duktape's sources")
target_include_directories(demo_sources SYSTEM PRIVATE "${ACS_DUKTAPE}")

acs_add_test(examples COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/examples_test.sh"
  ENVIRONMENT "DUKTAPE_SOURCE=${ACS_DUKTAPE}" TIMEOUT 600)
