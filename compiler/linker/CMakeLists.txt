# What the drivers and the front both know.
add_library(acs_link_settings STATIC settings.c)
target_include_directories(acs_link_settings PUBLIC .)
target_link_libraries(acs_link_settings PUBLIC acs_support)

set(folder "${ACS_STAGE}/${ACS_LINKER_DIR}")
add_executable(acs-ld additions.c exports.c link_line.c main.c plan.c real_linker.c refusals.c)
target_include_directories(acs-ld PRIVATE ../../libunwind-acs/format)
target_link_libraries(acs-ld PRIVATE acs_link_settings)
set_target_properties(acs-ld PROPERTIES OUTPUT_NAME ld RUNTIME_OUTPUT_DIRECTORY "$<1:${folder}>")
add_dependencies(acs-host acs-ld)

# Every value of GCC's -fuse-ld, so that none goes round the front.
file(MAKE_DIRECTORY "${folder}")
foreach(name IN ITEMS bfd lld gold mold)
  file(CREATE_LINK ld "${folder}/ld.${name}" SYMBOLIC)
endforeach()
