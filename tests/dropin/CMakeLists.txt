# The frames under test are in the other files, and these compile much faster so.
set_property(SOURCE backtrace_test.cpp crossing_test.cpp modules_test.cpp resume_test.cpp
  PROPERTY COMPILE_OPTIONS -O0)

add_library(dropin_frames INTERFACE)
target_link_libraries(dropin_frames INTERFACE exceptions_frames)
function(dropin_add_frames name)
  acs_add_library(dropin_${name} OBJECT ${ARGN})
  set_property(TARGET dropin_${name} PROPERTY POSITION_INDEPENDENT_CODE ON)
  target_sources(dropin_frames INTERFACE $<TARGET_OBJECTS:dropin_${name}>)
endfunction()

foreach(mode IN LISTS ACS_MODES ITEMS none)
  dropin_add_frames(conventions_${mode} MODE ${mode} SOURCES conventions.cpp DEFINITIONS BUILD=${mode})
endforeach()
dropin_add_frames(faults TOOLCHAIN gcc SOURCES faults.cpp)
set_property(SOURCE faults.cpp PROPERTY COMPILE_OPTIONS -fnon-call-exceptions)
dropin_add_frames(jit SOURCES jit.c DEFINITIONS _GNU_SOURCE)
set(options_pad -fexceptions)
foreach(kind IN ITEMS pad jump)
  set(cleanups SOURCES cleanups.c OPTIONS ${options_${kind}} DEFINITIONS NAME=push_cleanup_with_${kind})
  dropin_add_frames(cleanup_${kind} ${cleanups})
  dropin_add_frames(cleanup_${kind}_gcc ${cleanups}_gcc TOOLCHAIN gcc)
endforeach()

set(options_libstdcxx -stdlib=libstdc++)
foreach(name IN ITEMS libcxx libstdcxx)
  acs_add_library(dropin_crossing_${name}_objects OBJECT SOURCES crossing_test.cpp
    OPTIONS ${options_${name}})
  set(crossing SOURCES $<TARGET_OBJECTS:dropin_crossing_${name}_objects> LIBRARIES dropin_frames
    OPTIONS ${options_${name}})
  acs_add_gtest(dropin_crossing_${name} ${crossing})
  acs_add_gtest(dropin_crossing_${name}_static ${crossing} LINK_OPTIONS -static)
  acs_add_library(dropin_library_${name} SHARED SOURCES library.cpp OPTIONS ${options_${name}})
endforeach()
acs_add_gtest(dropin_crossing_signals SOURCES $<TARGET_OBJECTS:dropin_crossing_libcxx_objects>
  LIBRARIES dropin_frames LINK_OPTIONS -facs-signals)

foreach(mode IN ITEMS wide none)
  acs_add_library(dropin_hooked_${mode} SHARED MODE ${mode} SOURCES hooked_personality.c
    OPTIONS -fexceptions DEFINITIONS NAME=hooked_frame_${mode})
endforeach()

# QEMU never reuses an address unless it is asked for.
foreach(build IN ITEMS wide masked nomask unoptimised none pac_ret gcc)
  acs_add_library(dropin_frames_${build} MODULE SOURCES $<TARGET_OBJECTS:exceptions_frames_${build}>
    LINK_OPTIONS -Wl,--image-base=0x2000000000)
  set_property(TARGET dropin_frames_${build} PROPERTY LINKER_LANGUAGE CXX)
endforeach()

# dlopen finds the libraries above by the search path that the hooked ones give this program.
acs_add_gtest(dropin_runtime SOURCES backtrace_test.cpp modules_test.cpp resume_test.cpp heap.c
  $<TARGET_OBJECTS:dropin_jit>
  LIBRARIES exceptions_frames dropin_hooked_wide dropin_hooked_none
  LINK_OPTIONS -rdynamic)

# A probe is built by the stock toolchain whose library it is compared with, and by ours.
set(link_gcc -shared-libgcc)
foreach(pair IN ITEMS itanium:gcc itanium:llvm libgcc:gcc llvm:llvm)
  string(REPLACE : ";" pair ${pair})
  list(POP_FRONT pair probe stock)
  set(build SOURCES probe_${probe}.c jit.c DEFINITIONS _GNU_SOURCE STOCK_${stock}
    OPTIONS -fexceptions LINK_OPTIONS -rdynamic)
  acs_add_program(dropin_probe_${probe}_${stock} TOOLCHAIN ${stock} ${build} ${link_${stock}})
  acs_add_program(dropin_probe_${probe}_${stock}_protected ${build})
endforeach()

acs_add_program(dropin_host_c TOOLCHAIN gcc SOURCES host.cpp OPTIONS -fno-exceptions
  LINK_OPTIONS -Wl,--as-needed)
acs_add_program(dropin_host_acs SOURCES host.cpp)
foreach(toolchain IN ITEMS gcc llvm)
  acs_add_program(dropin_host_${toolchain} TOOLCHAIN ${toolchain} SOURCES host.cpp)
  acs_add_library(dropin_library_${toolchain} SHARED TOOLCHAIN ${toolchain} SOURCES library.cpp)
endforeach()

foreach(mode IN LISTS ACS_MODES)
  acs_add_program(dropin_planted_${mode} MODE ${mode} SOURCES planted_return.c)
  acs_add_test(planted_${mode} COMMAND ${ACS_RUN} $<TARGET_FILE:dropin_planted_${mode}>)
  acs_add_test(planted_after_call_${mode}
    COMMAND ${ACS_RUN} $<TARGET_FILE:dropin_planted_${mode}> second)
endforeach()

include(RealLibraries.cmake)

foreach(script IN ITEMS hosts real_libraries stock)
  acs_add_test(${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.sh
    ENVIRONMENT PROGRAMS=${CMAKE_CURRENT_BINARY_DIR})
endforeach()
