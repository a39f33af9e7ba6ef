add_library(acs_driver STATIC clang_options.c command.c request.c response_file.c)
target_include_directories(acs_driver PUBLIC .)
target_link_libraries(acs_driver PUBLIC acs_support)

# Two executables, so that the language survives any renaming or symbolic link.
foreach(command acs-clang acs-clang++)
  acs_add_command(${command} main.c)
  target_compile_definitions(${command} PRIVATE ACS_DRIVER_CXX=$<STREQUAL:${command},acs-clang++>)
  target_link_libraries(${command} PRIVATE acs_driver)
endforeach()

acs_add_man_page(acs-clang.1)
file(CREATE_LINK acs-clang.1 "${ACS_STAGE}/share/man/man1/acs-clang++.1" SYMBOLIC)
