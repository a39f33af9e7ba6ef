# frames.cpp in every build. tests/dropin uses these objects too.
set(build_wide MODE wide)
set(build_masked MODE masked)
set(build_nomask MODE nomask OPTIONS -fomit-frame-pointer)
set(build_unoptimised OPTIONS -O0)
set(build_none MODE none)
set(build_pac_ret TOOLCHAIN llvm OPTIONS -mbranch-protection=pac-ret+b-key)
set(build_gcc TOOLCHAIN gcc OPTIONS -mbranch-protection=pac-ret -Wno-catch-value)

add_library(exceptions_frames INTERFACE)
foreach(build IN ITEMS wide masked nomask unoptimised none pac_ret gcc)
  set(target exceptions_frames_${build})
  acs_add_library(${target} OBJECT SOURCES frames.cpp DEFINITIONS BUILD=${build} ${build_${build}})
  set_property(TARGET ${target} PROPERTY POSITION_INDEPENDENT_CODE ON)
  target_sources(exceptions_frames INTERFACE $<TARGET_OBJECTS:${target}>)
endforeach()

set_property(SOURCE specifications.cpp own_raise.cpp PROPERTY COMPILE_OPTIONS
  -std=c++14 -Wno-deprecated)
# The frames under test are in the other files, and this one compiles much faster so.
set_property(SOURCE exceptions_test.cpp PROPERTY COMPILE_OPTIONS -O0)

set(sources exceptions_test.cpp specifications.cpp)
acs_add_library(exceptions_objects OBJECT SOURCES ${sources})
set(tests SOURCES $<TARGET_OBJECTS:exceptions_objects> LIBRARIES exceptions_frames)
acs_add_gtest(exceptions_shared ${tests})
acs_add_gtest(exceptions_static ${tests} LINK_OPTIONS -static)
acs_add_gtest(exceptions_libstdcxx SOURCES ${sources} LIBRARIES exceptions_frames
  OPTIONS -stdlib=libstdc++)

# Programs that replace a part of the C++ runtime.
foreach(hook IN ITEMS own_allocator own_can_catch own_globals)
  set(target exceptions_${hook})
  acs_add_library(${target} OBJECT SOURCES ${hook}.cpp)
  acs_add_program(${target}_shared SOURCES $<TARGET_OBJECTS:${target}>)
  acs_add_program(${target}_static SOURCES $<TARGET_OBJECTS:${target}> LINK_OPTIONS -static)
  foreach(link IN ITEMS shared static)
    acs_add_test(${hook}_${link} COMMAND ${ACS_RUN} $<TARGET_FILE:${target}_${link}>)
  endforeach()
endforeach()

acs_add_program(exceptions_own_raise SOURCES own_raise.cpp)
acs_add_test(own_raise COMMAND ${ACS_RUN} $<TARGET_FILE:exceptions_own_raise>)

acs_add_test(declarations COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/declarations_test.sh)
