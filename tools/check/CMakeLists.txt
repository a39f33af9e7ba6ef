include(Sources.cmake)
find_library(ACS_LIBELF elf REQUIRED DOC "elfutils' libelf (Debian: libelf-dev)")
find_library(ACS_LIBLLVM LLVM PATHS "${ACS_LLVM_ROOT}/lib" NO_DEFAULT_PATH REQUIRED)

acs_add_command(acs-check main.c run.c
  gate/allow.c gate/folder.c gate/library_path.c gate/needed.c gate/path.c gate/require.c
  gate/targets.c gate/text_file.c
  ${ACS_CHECK_SOURCES})
target_include_directories(acs-check PRIVATE . ../../libunwind-acs/format
  "${CMAKE_CURRENT_BINARY_DIR}")
target_include_directories(acs-check SYSTEM PRIVATE "${ACS_LLVM_ROOT}/include")
target_link_libraries(acs-check PRIVATE acs_support "${ACS_LIBELF}" "${ACS_LIBLLVM}")
set_target_properties(acs-check PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
acs_add_man_page(acs-check.1)

# The files in which acs-check looks for the origin of uninstrumented code.
set(references "")
function(acs_add_system_references origin is_static_only)
  foreach(name IN LISTS ARGN)
    execute_process(COMMAND "${ACS_CLANG}" --target=${ACS_TRIPLE} -print-file-name=${name}
      OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    string(APPEND references "{ACS_FROM_${origin}, ${is_static_only}, \"${path}\"},\n")
  endforeach()
  set(references "${references}" PARENT_SCOPE)
endfunction()

acs_add_system_references(START_UP false
  crt1.o Scrt1.o rcrt1.o gcrt1.o crtbegin.o crtbeginS.o crtbeginT.o)
acs_add_system_references(COMPILER false libgcc.a)
acs_add_system_references(LIBC false libc_nonshared.a)
acs_add_system_references(LIBC true libc.a libm.a)
acs_add_system_references(LIBSTDCXX false libstdc++.a)
# The sysroot's assembly, which may be of a later glibc than the system's.
set(sysroot "${ACS_SYSROOT_DIR}/usr/lib/${ACS_TRIPLE}")
string(APPEND references "{ACS_FROM_LIBC, true, \"${sysroot}/libc.a\"},\n")
file(GLOB_RECURSE builtins RELATIVE "${ACS_STAGE}"
  "${ACS_STAGE}/${ACS_RESOURCE_DIR}/lib/libclang_rt.builtins*.a")
foreach(path IN LISTS builtins)
  string(APPEND references "{ACS_FROM_COMPILER, false, \"${path}\"},\n")
endforeach()
# Untouched copies: the archives that we ship hold our code too, which would then vouch for itself.
foreach(name IN ITEMS libunwind.a libc++abi.a libc++.a libc++experimental.a)
  set(path "${ACS_PRIVATE_DIR}/reference/${name}")
  configure_file("${ACS_ARM64_LLVM}/lib/${name}" "${ACS_STAGE}/${path}" COPYONLY)
  string(APPEND references "{ACS_FROM_LLVM, false, \"${path}\"},\n")
endforeach()
file(CONFIGURE OUTPUT reference_files.inc CONTENT "${references}")
