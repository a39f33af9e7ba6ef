# What build systems and editors need to know of each compiler: its binary tools and its headers.

# Writes the toolchain file and the cross file. <TOOL> stands for a tool's name: in `lto_tool` for
# those that must read the compiler's LTO objects, and in `elf_tool` for the others.
function(acs_write_cross_files suffix cc cxx headers lto_tool elf_tool)
  foreach(tool IN ITEMS ar nm ranlib)
    string(REPLACE "<TOOL>" ${tool} ${tool} "${lto_tool}")
  endforeach()
  foreach(tool IN ITEMS objcopy objdump readelf strip)
    string(REPLACE "<TOOL>" ${tool} ${tool} "${elf_tool}")
  endforeach()
  configure_file(toolchain.cmake.in "${data}/toolchain${suffix}.cmake" @ONLY)
  configure_file(meson-cross.ini.in "${data}/meson-cross${suffix}.ini" @ONLY)
endfunction()

# Given only CC or CXX, CMake takes "acs-" for a cross prefix, and looks for the tools under it.
function(acs_link_tools prefix path)
  file(MAKE_DIRECTORY "${ACS_STAGE}/bin")
  foreach(tool IN LISTS ARGN)
    string(REPLACE "<TOOL>" ${tool} target "${path}")
    file(CREATE_LINK "${target}" "${ACS_STAGE}/bin/${prefix}${tool}" SYMBOLIC)
    install(FILES "${ACS_STAGE}/bin/${prefix}${tool}" DESTINATION bin)
  endforeach()
endfunction()

function(acs_write_analysis_config name include_dir cxx_flags)
  configure_file(analysis.cfg.in "${data}/analysis/${name}.cfg" @ONLY)
endfunction()

set(llvm_tool "${ACS_LLVM_TOOLS}/llvm-<TOOL>")
acs_write_cross_files("" acs-clang acs-clang++ libc++ "${llvm_tool}" "${llvm_tool}")
acs_link_tools(acs-llvm- "${llvm_tool}" ar ranlib objcopy strip)
acs_write_analysis_config(libc++ ${ACS_INCLUDE_DIR}
  "-stdlib=libc++ -stdlib++-isystem<CFGDIR>/../../../${ACS_INCLUDE_DIR}/c++/v1")
acs_write_analysis_config(libstdc++ ${ACS_INCLUDE_DIR} -stdlib=libstdc++)

if(ACS_HAS_GCC)
  string(REGEX REPLACE "gcc([^/]*)$" "gcc-<TOOL>\\1" gcc_tool "${ACS_GCC}")
  # LLVM's strip refuses the static programs that GNU ld makes.
  string(REGEX REPLACE "gcc[^/]*$" "<TOOL>" gnu_tool "${ACS_GCC}")
  acs_write_cross_files(-gcc acs-gcc acs-g++ gcc "${gcc_tool}" "${gnu_tool}")
  acs_link_tools(acs-gcc- "${gcc_tool}" ar ranlib)
  acs_link_tools(acs- "${gnu_tool}" objcopy strip)
  acs_write_analysis_config(gcc ${ACS_GCC_INCLUDE_DIR} -stdlib=libstdc++)
endif()
