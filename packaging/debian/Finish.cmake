# CPack runs this on the installed files of both Debian packages, to meet Debian's policy.
cmake_policy(VERSION 3.25)
set(toolchain "${CPACK_TEMPORARY_DIRECTORY}/Unspecified/usr")
set(runtime "${CPACK_TEMPORARY_DIRECTORY}/system/usr")

function(acs_run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(GLOB pages "${toolchain}/share/man/man1/*.1")
foreach(page IN LISTS pages)
  if(IS_SYMLINK "${page}")
    file(READ_SYMLINK "${page}" target)
    file(CREATE_LINK "${target}.gz" "${page}.gz" SYMBOLIC)
    file(REMOVE "${page}")
  else()
    acs_run(gzip -9n "${page}")
  endif()
endforeach()

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
foreach(folder IN ITEMS "${toolchain}/share/doc/libunwind-acs" "${runtime}/share/doc/libunwind-acs1")
  configure_file("${CMAKE_CURRENT_LIST_DIR}/changelog.in" "${folder}/changelog" @ONLY
    NO_SOURCE_PERMISSIONS)
  acs_run(gzip -9n "${folder}/changelog")
endforeach()
configure_file("${CMAKE_CURRENT_LIST_DIR}/lintian-overrides"
  "${toolchain}/share/lintian/overrides/libunwind-acs" COPYONLY NO_SOURCE_PERMISSIONS)

# Debian has LLVM's library among the system's.
file(RPATH_REMOVE FILE "${toolchain}/bin/acs-check")

file(GLOB commands "${toolchain}/bin/*" "${toolchain}/lib/acs/linker/*")
file(GLOB libraries "${toolchain}/lib/acs/*.so" "${runtime}/lib/*/libunwind-acs/*")
foreach(file IN LISTS commands libraries)
  if(NOT IS_SYMLINK "${file}")
    acs_run("${CPACK_ACS_STRIP}" --strip-unneeded --remove-section=.comment "${file}")
  endif()
endforeach()

file(GLOB_RECURSE target_libraries "${toolchain}/lib/acs/${CPACK_ACS_TRIPLE}/*.so*")
# glibc's own two can be run.
list(FILTER target_libraries EXCLUDE REGEX "/(ld-linux-aarch64|libc)\\.so\\.[0-9]$")
foreach(file IN LISTS libraries target_libraries)
  if(NOT IS_SYMLINK "${file}")
    file(CHMOD "${file}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  endif()
endforeach()
