# What lets other build systems use the toolchain, and the rules that install and package it.
set(data "${ACS_STAGE}/${ACS_DATA_DIR}")

include(Tools.cmake)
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

function(acs_write_specs name flag settings)
  configure_file(acs.specs.in "${data}/${name}.specs" @ONLY)
  file(CONFIGURE OUTPUT "${data}/${name}.specs.home/README"
    CONTENT "${name}.specs finds the toolchain by way of this folder.\n")
endfunction()

if(ACS_HAS_GCC)
  acs_write_specs(acs "" "")
  acs_write_specs(acs-no-rpath " -fno-rtlib-add-rpath" "-u __acs_link=no_run_path")
endif()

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
set(shared_libraries FILES_MATCHING PATTERN *.so.1 PATTERN aliases EXCLUDE)
install(DIRECTORY "${ACS_STAGE}/${ACS_LIBRARY_DIR}/" DESTINATION lib USE_SOURCE_PERMISSIONS
  COMPONENT runtime EXCLUDE_FROM_ALL ${shared_libraries})
install(DIRECTORY "${notices}" DESTINATION share/doc COMPONENT runtime EXCLUDE_FROM_ALL)

# The same among a system's libraries. Ours stay in a folder of their own, and the system's gets
# links by those names alone that no other program asks for. See libraries/Aliases.cmake.
set(system COMPONENT system EXCLUDE_FROM_ALL)
install(DIRECTORY "${ACS_STAGE}/${ACS_LIBRARY_DIR}/" DESTINATION lib/${ACS_TRIPLE}/libunwind-acs
  ${system} ${shared_libraries})
install(DIRECTORY "${notices}/" DESTINATION share/doc/libunwind-acs1 ${system})
set(shlibs)
foreach(name IN ITEMS libunwind-acs libacs-signals acs-gcc_s acs-unwind acs-c++ acs-c++abi)
  set(link "${CMAKE_CURRENT_BINARY_DIR}/${name}.so.1")
  file(CREATE_LINK libunwind-acs/${name}.so.1 "${link}" SYMBOLIC)
  install(FILES "${link}" DESTINATION lib/${ACS_TRIPLE} ${system})
  string(APPEND shlibs "${name} 1 libunwind-acs1 (>= ${PROJECT_VERSION})\n")
endforeach()
file(CONFIGURE OUTPUT shlibs CONTENT "${shlibs}")
# For building packages where that one is not installed. A cross compiler's libgcc_s would otherwise
# make them depend on the cross compiler's package.
file(CONFIGURE OUTPUT "${data}/shlibs.local" CONTENT "${shlibs}libgcc_s 1 libgcc-s1\n")

if(PROJECT_IS_TOP_LEVEL)
  include(Packages.cmake)
endif()
