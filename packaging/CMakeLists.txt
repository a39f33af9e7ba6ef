# What lets other build systems use the toolchain, and the rules that install and package it.
set(data "${ACS_STAGE}/${ACS_DATA_DIR}")

# <TOOL> in `tool_path` stands for ar, nm or ranlib.
function(acs_write_cross_files suffix cc cxx tool_path)
  foreach(tool IN ITEMS ar nm ranlib)
    string(REPLACE "<TOOL>" ${tool} ${tool} "${tool_path}")
  endforeach()
  configure_file(toolchain.cmake.in "${data}/toolchain${suffix}.cmake" @ONLY)
  configure_file(meson-cross.ini.in "${data}/meson-cross${suffix}.ini" @ONLY)
endfunction()

acs_write_cross_files("" acs-clang acs-clang++ "${ACS_LLVM_TOOLS}/llvm-<TOOL>")
if(ACS_HAS_GCC)
  string(REGEX REPLACE "gcc([^/]*)$" "gcc-<TOOL>\\1" gcc_tool "${ACS_GCC}")
  acs_write_cross_files(-gcc acs-gcc acs-g++ "${gcc_tool}")
endif()
configure_file(libunwind-acs.pc.in "${ACS_STAGE}/share/pkgconfig/libunwind-acs.pc" @ONLY)
set(ACS_TOOLCHAIN_FILE "${data}/toolchain.cmake" CACHE INTERNAL "For projects that include ours")

include(CMakePackageConfigHelpers)
set(config "${ACS_STAGE}/share/cmake/libunwind-acs/libunwind-acs-config")
configure_file(libunwind-acs-config.cmake.in "${config}.cmake" @ONLY)
write_basic_package_version_file("${config}-version.cmake"
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)

add_executable(acs_write_config write_config.c)
target_link_libraries(acs_write_config PRIVATE acs_driver)
add_custom_command(OUTPUT "${data}/acs.cfg" COMMAND acs_write_config "${data}/acs.cfg"
  DEPENDS acs_write_config VERBATIM)
add_custom_target(acs-clang-configs ALL DEPENDS "${data}/acs.cfg")
# Builds that name one of these also get the kind of link from it.
foreach(kind IN ITEMS shared static)
  file(CONFIGURE OUTPUT "${data}/acs-${kind}.cfg" CONTENT "@acs.cfg\n-${kind}\n")
endforeach()

set(notices "${ACS_STAGE}/share/doc/libunwind-acs")
configure_file(../LICENSE "${notices}/LICENSE" COPYONLY)
configure_file(copyright "${notices}/copyright" COPYONLY)
# Debian's notice for the very binaries that we link names every holder of a copyright in them.
set(llvm_notice "${ACS_ARM64_LLVM}/../../share/doc/libc++-${ACS_LLVM_MAJOR}-dev/copyright")
if(EXISTS "${llvm_notice}")
  configure_file("${llvm_notice}" "${notices}/copyright.llvm" COPYONLY)
endif()

install(DIRECTORY "${ACS_STAGE}/${ACS_PRIVATE_DIR}/" DESTINATION ${ACS_PRIVATE_DIR}
  USE_SOURCE_PERMISSIONS)
install(DIRECTORY "${ACS_STAGE}/share/" DESTINATION share)

# What a board needs.
install(DIRECTORY "${ACS_STAGE}/${ACS_LIBRARY_DIR}/" DESTINATION lib USE_SOURCE_PERMISSIONS
  COMPONENT runtime EXCLUDE_FROM_ALL FILES_MATCHING PATTERN *.so.1)
install(DIRECTORY "${notices}" DESTINATION share/doc COMPONENT runtime EXCLUDE_FROM_ALL)

if(PROJECT_IS_TOP_LEVEL)
  include(Packages.cmake)
endif()
