add_library(acs_driver STATIC
  clang_command.c gcc_command.c link_flags.c options.c request.c response_file.c)
target_include_directories(acs_driver PUBLIC .)
target_link_libraries(acs_driver PUBLIC acs_support)

# Each is an executable of its own, so that its meaning survives any renaming or symbolic link.
function(acs_add_drivers compiler c_command cxx_command)
  foreach(command IN ITEMS ${c_command} ${cxx_command})
    acs_add_command(${command} main.c)
    target_compile_definitions(${command} PRIVATE "ACS_DRIVER_NAME=\"${command}\""
      ACS_DRIVER_COMPILER=${compiler} ACS_DRIVER_CXX=$<STREQUAL:${command},${cxx_command}>)
    target_link_libraries(${command} PRIVATE acs_driver)
  endforeach()
  acs_add_man_page(${c_command}.1)
  file(CREATE_LINK ${c_command}.1 "${ACS_STAGE}/share/man/man1/${cxx_command}.1" SYMBOLIC)
endfunction()

acs_add_drivers(ACS_COMPILER_CLANG acs-clang acs-clang++)
