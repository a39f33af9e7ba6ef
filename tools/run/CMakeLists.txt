acs_add_command(acs-run debug.c launch.c program.c main.c)
target_link_libraries(acs-run PRIVATE acs_support)
acs_add_man_page(acs-run.1)
target_include_directories(acs-run PRIVATE ../../libunwind-acs/format)
