# Second names for the libraries whose sonames are GCC's and LLVM's too: acs-gcc_s.so.1 for
# libgcc_s.so.1, and so on. A link without a run path records these, so that it gets ours from the
# system's folders. ldconfig would offer a file there to every program, by its soname, unless its
# name lacks the "lib". Once a library is loaded by its second name, it answers for its soname too.
set(alias_dir "${library_dir}/aliases")

# A linker records a soname, so it is given acs-<name>.so, which has the second name for one.
function(acs_ship_alias name)
  set(target acs_second_name_${name})
  acs_add_shared_library(${target} acs-${name} "${alias_dir}" ${ARGN})
  set_target_properties(${target} PROPERTIES PREFIX "" SUFFIX .so NO_SONAME ON)
  target_link_options(${target} PRIVATE -s LINKER:-soname,acs-${name}.so.1)
  add_dependencies(acs-runtime ${target})
  file(CREATE_LINK lib${name}.so.1 "${library_dir}/acs-${name}.so.1" SYMBOLIC)
endfunction()

acs_ship_alias(gcc_s stand-ins/empty.c)
acs_ship_alias(unwind stand-ins/empty.c)

# These two must offer the symbols as well, so their objects are linked a second time.
function(acs_ship_alias_of original name link_inputs)
  get_target_property(objects ${original} SOURCES)
  acs_ship_alias(${name} ${objects})
  target_link_libraries(acs_second_name_${name} PRIVATE
    acs_module_archive acs_libgcc_s acs_unwind_shared ${ARGN})
  add_dependencies(acs_second_name_${name} ${original})
  file(CONFIGURE OUTPUT "${alias_dir}/lib${name}.so" CONTENT "INPUT(${link_inputs})\n")
endfunction()

acs_ship_alias_of(acs_cxxabi_shared c++abi acs-c++abi.so)
acs_ship_alias_of(acs_cxx_shared c++ "acs-c++.so -lc++abi" acs_second_name_c++abi m)

# $ORIGIN is the folder of the name that was opened. In the system's, libc++abi.so.1 is LLVM's.
set_property(TARGET acs_cxx_shared PROPERTY INSTALL_RPATH "$ORIGIN/libunwind-acs" "$ORIGIN")
