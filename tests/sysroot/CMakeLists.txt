set(ACS_SUITE_IS_SLOW ON)
# Programs on the protected glibc and libstdc++. scripts/test builds the sysroot first.
if(NOT ACS_HAS_GCC)
  return()
endif()

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
set(by_clang OPTIONS -facs-sysroot)
set(by_gcc MODE gcc OPTIONS -facs-sysroot)
set(by_stock TOOLCHAIN gcc THIRD_PARTY OPTIONS -w)
set(link_dynamic)
set(link_static -static)
set(link_static_pie -static-pie)

# sysroot_add_programs(<name> <argument>...) makes <name>.<compiler>.<link>. "stock" is the control.
# OURS and STOCK are followed by flags for their links.
function(sysroot_add_programs name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LINKS;OURS;STOCK")
  foreach(compiler IN ITEMS clang gcc stock)
    set(objects sysroot_${name}_${compiler})
    acs_add_library(${objects} OBJECT ${by_${compiler}} ${arg_UNPARSED_ARGUMENTS})
    set(flags -facs-strict ${arg_OURS})
    if(compiler STREQUAL "stock")
      set(flags ${arg_STOCK})
    endif()
    foreach(link IN LISTS arg_LINKS)
      set(target ${objects}_${link})
      acs_add_program(${target} ${by_${compiler}} SOURCES $<TARGET_OBJECTS:${objects}>
        LINK_OPTIONS ${flags} ${link_${link}})
      set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}.${compiler}.${link}
        POSITION_INDEPENDENT_CODE OFF LINK_DEPENDS "${library_dir}/libc.a")
      add_dependencies(tests-sysroot ${target})
    endforeach()
  endforeach()
endfunction()
set(library_dir "${ACS_STAGE}/${ACS_SYSROOT_DIR}/usr/lib/${ACS_TRIPLE}")

sysroot_add_programs(scenarios SOURCES main.c errors.cpp exits.c LINKS dynamic static static_pie)
sysroot_add_programs(victim SOURCES victim.cpp INCLUDES ../../bench/security LINKS dynamic static
  OURS LINKER:--wrap=__acs_raise STOCK LINKER:--wrap=_Unwind_RaiseException)
sysroot_add_programs(header SOURCES ../tamper/victims/header.cpp INCLUDES ../../bench/security
  LINKS static)

# The tests of exceptions, with the sysroot's libstdc++. Not strict: some frames are unprotected.
set(exceptions MODES gcc LIBRARIES exceptions_frames
  SOURCES $<TARGET_OBJECTS:gcc_exceptions_objects>
  ARGS --gtest_filter=-Specification.BrokenAgainByTheHandlerTerminates)
foreach(build IN ITEMS optimised unoptimised hardened)
  list(APPEND exceptions SOURCES $<TARGET_OBJECTS:gcc_frames_${build}>)
endforeach()
foreach(link IN ITEMS dynamic static)
  acs_add_gtest(sysroot_exceptions_${link} ${exceptions} LINK_OPTIONS -facs-sysroot ${link_${link}})
  set_property(TARGET sysroot_exceptions_${link}_gcc PROPERTY LINK_DEPENDS "${library_dir}/libc.a")
  add_dependencies(tests-sysroot sysroot_exceptions_${link}_gcc)
endforeach()

# The scripts compile these themselves. This holds them to our warnings.
acs_add_library(sysroot_sources OBJECT SOURCES expressions.cpp prebuilt.c
  INCLUDES "${ACS_ARM64_ROOT}/usr/include")

foreach(topic IN ITEMS valid tamper toolchain)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh" TIMEOUT 900
    ENVIRONMENT "PROGRAMS=${CMAKE_CURRENT_BINARY_DIR}" "SYSROOT=${ACS_STAGE}/${ACS_SYSROOT_DIR}"
      ACS_NATIVE_RUN=$<TARGET_FILE:driver_native_run>)
endforeach()
add_dependencies(tests-sysroot driver_native_run)
