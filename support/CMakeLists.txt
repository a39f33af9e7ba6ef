# What the host's commands share.
configure_file(acs_config.h.in acs_config.h @ONLY)
add_library(acs_support STATIC
  fatal.c long_command.c process.c response_file.c string_list.c sysroot.c text.c)
target_include_directories(acs_support PUBLIC . "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(acs_support PUBLIC _GNU_SOURCE)
target_link_libraries(acs_support PUBLIC acs_warnings)
