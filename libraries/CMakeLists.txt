# Links our objects and LLVM's into the libraries that ship.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# dwz, which Debian runs on every program, cannot read the DWARF 5 that clang writes.
add_compile_options(-gdwarf-4 "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/="
  "-ffile-prefix-map=${ACS_STAGE}/=" -fdebug-compilation-dir=.)

foreach(folder IN ITEMS libunwind-acs jmp libcxxabi-patches sysroot/parts)
  add_subdirectory(../${folder} ../${folder})
endforeach()

set(library_dir "${ACS_STAGE}/${ACS_LIBRARY_DIR}")
add_custom_target(acs-runtime)
configure_file(../libunwind-acs/include/acs.h "${ACS_STAGE}/${ACS_INCLUDE_DIR}/acs.h" COPYONLY)

function(acs_ship_archive target name)
  add_library(${target} STATIC ${ARGN})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} ARCHIVE_OUTPUT_DIRECTORY "${library_dir}" LINKER_LANGUAGE C)
  add_dependencies(acs-runtime ${target})
endfunction()

function(acs_ship_shared target name)
  acs_add_shared_library(${target} ${name} "${library_dir}" ${ARGN})
  target_link_options(${target} PRIVATE LINKER:-u,__acs_module)
  target_link_libraries(${target} PRIVATE acs_module_archive)
  add_dependencies(acs-runtime ${target})
endfunction()

# What -l<name> finds: a linker script that names the real files.
function(acs_ship_link_name file inputs)
  file(CONFIGURE OUTPUT "${library_dir}/${file}" CONTENT "INPUT(${inputs})\n")
endfunction()

function(acs_export_only target map)
  target_link_options(${target} PRIVATE "-Xlinker" "--version-script=${map}")
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS "${map}")
endfunction()

include(Unwinder.cmake)
include(Cxx.cmake)
add_subdirectory(stand-ins)
include(Aliases.cmake)
