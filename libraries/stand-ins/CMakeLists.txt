# Libraries with the names of the other unwinders, which hand the job to ours.

# libunwind-acs.so.1 and libgcc_s.so.1 need each other, so the first is linked against this.
acs_add_shared_library(acs_libgcc_s_stub gcc_s "${CMAKE_CURRENT_BINARY_DIR}/stub" empty.c)
# Found here and not in glibc, the weak reference of base/find_object.c requires no GLIBC_2.35.
target_link_options(acs_libgcc_s_stub PRIVATE LINKER:--defsym=_dl_find_object=0)

# compiler-rt has nearly all of libgcc_s's arithmetic, but hidden.
set(map "${CMAKE_CURRENT_SOURCE_DIR}/libgcc_s.map")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${map}")
file(READ "${map}" exports)
string(REGEX MATCHALL "__[a-z0-9_]+" exports "${exports}")
list(TRANSFORM exports REPLACE ".+" "--set-symbol-visibility=\\0=default" OUTPUT_VARIABLE reveal)
list(TRANSFORM exports PREPEND "LINKER:--undefined=" OUTPUT_VARIABLE pull_in)

file(GLOB_RECURSE builtins "${ACS_STAGE}/${ACS_RESOURCE_DIR}/lib/libclang_rt.builtins*.a")
list(FILTER builtins INCLUDE REGEX "aarch64[^/]*(/[^/]*)?$")
set(visible_builtins "${CMAKE_CURRENT_BINARY_DIR}/builtins.a")
add_custom_command(OUTPUT "${visible_builtins}"
  COMMAND "${ACS_LLVM_TOOLS}/llvm-objcopy" ${reveal} "${builtins}" "${visible_builtins}"
  DEPENDS "${builtins}" "${map}"
  VERBATIM)

acs_ship_shared(acs_libgcc_s gcc_s "${visible_builtins}"
  bitint_arithmetic.c builtins.c conversions.c cpu_features.c hardening.c sme.S trampolines.c)
target_include_directories(acs_libgcc_s PRIVATE ../../libunwind-acs ../../libunwind-acs/format)
target_compile_options(acs_libgcc_s PRIVATE -mbranch-protection=bti+gcs -momit-leaf-frame-pointer)
acs_export_only(acs_libgcc_s "${map}")
# Every program loads it, and each symbol that the dynamic linker need not look up saves time.
target_link_options(acs_libgcc_s PRIVATE ${pull_in} -nostartfiles LINKER:-Bsymbolic-non-weak)
target_link_libraries(acs_libgcc_s PRIVATE acs_warnings acs_unwind_shared "${visible_builtins}")

# A program needs the stand-in under a name that only we have, so that it is loaded before any
# preloaded library, or LD_LIBRARY_PATH, can bring in GCC's. Its soname then answers for
# libgcc_s.so.1. The linker records a soname, so it is given an empty library with the other name.
acs_add_shared_library(acs_libgcc_s_alias acs-gcc_s "${library_dir}" empty.c)
set_target_properties(acs_libgcc_s_alias PROPERTIES SUFFIX .so NO_SONAME ON)
target_link_options(acs_libgcc_s_alias PRIVATE LINKER:-soname,libacs-gcc_s.so.1)
add_dependencies(acs-runtime acs_libgcc_s_alias)
file(CREATE_LINK libgcc_s.so.1 "${library_dir}/libacs-gcc_s.so.1" SYMBOLIC)

acs_ship_shared(acs_libunwind unwind empty.c)
target_link_libraries(acs_libunwind PRIVATE acs_unwind_shared)
# Without the start files, which it does not need, it is marked for BTI on any system.
target_compile_options(acs_libunwind PRIVATE -mbranch-protection=bti+gcs)
target_link_options(acs_libunwind PRIVATE -nostartfiles)

# As in GCC's own script: g++ links a library with -lgcc_s alone, and some helpers are only static.
acs_ship_link_name(libgcc_s.so "libgcc_s.so.1 libunwind-acs.so.1 -lgcc")
acs_ship_link_name(libunwind.so libunwind-acs.so.1)
# The driver has already linked the unwinder, so -lgcc_eh and a static -lunwind must add nothing.
foreach(archive IN ITEMS libgcc_eh.a libunwind.a)
  file(CONFIGURE OUTPUT "${library_dir}/${archive}" CONTENT "!<arch>\n")
endforeach()
