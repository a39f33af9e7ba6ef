# What scripts/sysroot links into glibc and libstdc++.
function(acs_add_part name definition)
  add_library(acs_part_${name} STATIC ${ARGN})
  set_target_properties(acs_part_${name} PROPERTIES
    OUTPUT_NAME ${name} ARCHIVE_OUTPUT_DIRECTORY "${ACS_STAGE}/target/sysroot")
  target_compile_definitions(acs_part_${name} PRIVATE ${definition})
  target_include_directories(acs_part_${name} PRIVATE ../../jmp)
  target_link_libraries(acs_part_${name} PRIVATE acs_runtime_options)
endfunction()

acs_add_part(loader ACS_LOADER entry.c jump.S module.S refuse_jump.c)
acs_add_part(libc ACS_LIBC jump.S module.S refuse_jump.c)
acs_add_part(static ACS_STATIC entry.c jump.S refuse_jump.c)
acs_add_part(library "" module.S)
# Each of glibc's shared libraries has a copy, since none can need the runtime.
acs_add_part(report ACS_LIBC ../../libunwind-acs/base/violation.c)
acs_add_part(loader-report ACS_LOADER ../../libunwind-acs/base/violation.c)
acs_add_part(exceptions "" $<TARGET_OBJECTS:acs_libstdcxx>)
