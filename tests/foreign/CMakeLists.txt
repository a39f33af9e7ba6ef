# Frames that we did not compile: their CFI, their layouts, and the walks that cross them.
set(unwinder "${PROJECT_SOURCE_DIR}/libunwind-acs")
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)

acs_add_program(foreign_compare_rules TOOLCHAIN host INCLUDES "${unwinder}" "${unwinder}/format"
  OPTIONS -Wno-unknown-pragmas
  SOURCES compare_rules.c "${unwinder}/foreign/cfi_records.c" "${unwinder}/foreign/cfi_rules.c"
    "${unwinder}/foreign/layout.c")
acs_add_test(compare_rules COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/compare_rules.sh"
  ENVIRONMENT "COMPARE=$<TARGET_FILE:foreign_compare_rules>")

acs_add_library(foreign_scenario OBJECT SOURCES scenario.c)
function(foreign_add_scenarios name)
  acs_add_program(foreign_${name} ${ARGN} LIBRARIES foreign_scenario)
  acs_add_test(${name} COMMAND ${ACS_RUN} $<TARGET_FILE:foreign_${name}>)
endfunction()

acs_add_library(foreign_lazy SHARED TOOLCHAIN gcc SOURCES lazy_library.c LINK_OPTIONS LINKER:-z,lazy)
foreign_add_scenarios(every_instruction SOURCES every_instruction.c ../stepping/instruction.c
  LIBRARIES foreign_lazy)

# Linked by the stock toolchain, so that loading them does not change the registry. QEMU never reuses
# an address unless it is asked for.
set(names small large)
set(sizes 16 48)
foreach(name size IN ZIP_LISTS names sizes)
  acs_add_library(foreign_${name} MODULE TOOLCHAIN llvm SOURCES sized_frame.S DEFINITIONS SIZE=${size}
    LINK_OPTIONS LINKER:--image-base=0x2000000000)
  set_property(TARGET foreign_${name} PROPERTY LINKER_LANGUAGE C)
endforeach()
acs_add_library(foreign_private MODULE TOOLCHAIN gcc SOURCES private_library.cpp
  LINK_OPTIONS -static-libgcc -static-libstdc++ LINKER:--exclude-libs,ALL)
foreign_add_scenarios(frames SOURCES frames.cpp odd_frames.S OPTIONS -fomit-frame-pointer
  LINK_OPTIONS "LINKER:-rpath,${CMAKE_CURRENT_BINARY_DIR}")

foreign_add_scenarios(stack_shapes SOURCES stack_shapes.cpp stack_shapes.S)
set(names protected plain)
set(modes wide none)
foreach(name mode IN ZIP_LISTS names modes)
  acs_add_library(foreign_${name}_tags OBJECT MODE ${mode} SOURCES tagged_frame.cpp
    DEFINITIONS TAGGED_FRAME=${name}_tagged_frame
    OPTIONS -march=armv8.5-a+memtag -fsanitize=memtag-stack)
endforeach()
foreign_add_scenarios(memory_tags SOURCES memory_tags.cpp
  LIBRARIES foreign_protected_tags foreign_plain_tags)

foreign_add_scenarios(registered SOURCES registered.c)
foreign_add_scenarios(za SOURCES za.c OPTIONS -fexceptions)

acs_add_library(foreign_coroutine_library SHARED TOOLCHAIN gcc
  SOURCES ../jump/libraries/switcher.c ../jump/libraries/foreign.c)
foreign_add_scenarios(coroutines SOURCES coroutines.c LIBRARIES foreign_coroutine_library)

acs_add_program(foreign_quiet SOURCES quiet.cpp)
acs_add_test(system_calls COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/system_calls.sh"
  ENVIRONMENT "QUIET=$<TARGET_FILE:foreign_quiet>")
