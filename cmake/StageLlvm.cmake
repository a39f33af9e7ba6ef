# Copies into the prefix the parts of LLVM's AArch64 runtimes that are used unchanged.
set(from "${ACS_ARM64_LLVM}/include")
set(to "${ACS_STAGE}/${ACS_INCLUDE_DIR}")
# Ours take these two names, and include LLVM's under others.
foreach(header IN ITEMS unwind.h libunwind.h)
  configure_file("${from}/${header}" "${to}/__llvm_${header}" COPYONLY)
  configure_file("${PROJECT_SOURCE_DIR}/libunwind-acs/include/${header}" "${to}/" COPYONLY)
endforeach()
file(GLOB unwind_headers "${from}/unwind_*.h" "${from}/__libunwind_config.h")
file(COPY ${unwind_headers} "${from}/c++" DESTINATION "${to}")
# With libc++'s headers, so that it does not hide libstdc++'s cxxabi.h.
file(GLOB abi_headers "${from}/*cxxabi*.h")
file(COPY ${abi_headers} DESTINATION "${to}/c++/v1")

set(from "${ACS_ARM64_LLVM}/lib/clang/${ACS_LLVM_MAJOR}")
set(to "${ACS_STAGE}/${ACS_RESOURCE_DIR}")
file(GLOB resources "${from}/lib" "${from}/share")
file(COPY ${resources} DESTINATION "${to}")
file(CREATE_LINK "${ACS_LLVM_ROOT}/lib/clang/${ACS_LLVM_MAJOR}/include" "${to}/include" SYMBOLIC)

file(GLOB experimental "${ACS_ARM64_LLVM}/lib/libc++experimental.a")
file(MAKE_DIRECTORY "${ACS_STAGE}/${ACS_LIBRARY_DIR}")
if(experimental)
  configure_file("${experimental}" "${ACS_STAGE}/${ACS_LIBRARY_DIR}/" COPYONLY)
endif()

# For `import std`. Clang looks for the manifest beside libc++.so, and it names ../share/libc++.
set(manifest "${ACS_ARM64_LLVM}/lib/libc++.modules.json")
if(EXISTS "${manifest}" AND EXISTS "${ACS_ARM64_LLVM}/share/libc++")
  configure_file("${manifest}" "${ACS_STAGE}/${ACS_LIBRARY_DIR}/" COPYONLY)
  file(COPY "${ACS_ARM64_LLVM}/share/libc++" DESTINATION "${ACS_STAGE}/${ACS_LIBRARY_DIR}/../share")
endif()
