# It links nothing of GCC's: the compiler, which loads it, has all of that.
add_library(acs-gcc-plugin MODULE
  chain_register.cpp
  describe_frame.cpp
  epilogue.cpp
  finish.cpp
  frame_layout.cpp
  inlining.cpp
  late_links.cpp
  lto_guard.cpp
  modes.cpp
  plan.cpp
  plugin.cpp
  prologue.cpp
  sequences.cpp
  table_writer.cpp)
target_include_directories(acs-gcc-plugin SYSTEM PRIVATE "${ACS_GCC_HEADERS}")
target_include_directories(acs-gcc-plugin PRIVATE missing)
target_compile_options(acs-gcc-plugin PRIVATE -fno-exceptions -fno-rtti)
target_link_libraries(acs-gcc-plugin PRIVATE acs_warnings)
set_target_properties(acs-gcc-plugin PROPERTIES
  OUTPUT_NAME ${ACS_GCC_PLUGIN_NAME} PREFIX "" CXX_STANDARD 17 CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "$<1:${ACS_STAGE}/${ACS_PRIVATE_DIR}>")
add_dependencies(acs-host acs-gcc-plugin)

# The version does not tell: the frame's layout changed with the fix for CVE-2023-4039, which some
# builds of GCC 12 have.
file(READ "${ACS_GCC_HEADERS}/config/aarch64/aarch64.h" header)
string(REGEX MATCH bytes_above_locals field "${header}")
target_compile_definitions(acs-gcc-plugin PRIVATE
  ACS_GCC_CAN_SAVE_ABOVE_LOCALS=$<BOOL:${field}>)

set(include_dir "${ACS_STAGE}/${ACS_GCC_INCLUDE_DIR}")
file(MAKE_DIRECTORY "${include_dir}")
foreach(header IN ITEMS acs.h libunwind.h __llvm_libunwind.h __libunwind_config.h)
  file(CREATE_LINK ../include/${header} "${include_dir}/${header}" SYMBOLIC)
endforeach()
