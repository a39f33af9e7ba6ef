add_library(acs_driver STATIC
  clang_choices.c clang_command.c command.c gcc_command.c request.c)
target_include_directories(acs_driver PUBLIC .)
target_link_libraries(acs_driver PUBLIC acs_link_settings)
configure_file(defaults.cfg.in "${ACS_STAGE}/${ACS_CLANG_DEFAULTS}" @ONLY)

# Each is an executable of its own, so that its meaning survives any renaming or symbolic link.
function(acs_add_drivers compiler c_command cxx_command)
  foreach(command IN ITEMS ${c_command} ${cxx_command})
    acs_add_command(${command} main.c)
    target_compile_definitions(${command} PRIVATE "ACS_DRIVER_NAME=\"${command}\""
      ACS_DRIVER_COMPILER=${compiler} ACS_DRIVER_CXX=$<STREQUAL:${command},${cxx_command}>)
    target_link_libraries(${command} PRIVATE acs_driver)
    if(NOT command STREQUAL acs-clang)
      file(CREATE_LINK acs-clang.1 "${ACS_STAGE}/share/man/man1/${command}.1" SYMBOLIC)
    endif()
  endforeach()
endfunction()

acs_add_man_page(acs-clang.1)
acs_add_drivers(ACS_COMPILER_CLANG acs-clang acs-clang++)
if(ACS_HAS_GCC)
  acs_add_drivers(ACS_COMPILER_GCC acs-gcc acs-g++)
endif()
