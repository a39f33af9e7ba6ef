# libunwind-acs, and the archives that the driver links into every module.

# A note with GNU_PROPERTY_AARCH64_FEATURE_1_AND, for BTI and GCS.
set(bti_property "${CMAKE_CURRENT_BINARY_DIR}/bti_property")
execute_process(OUTPUT_FILE "${bti_property}" COMMAND_ERROR_IS_FATAL ANY COMMAND printf
  [[\4\0\0\0\20\0\0\0\5\0\0\0GNU\0\0\0\0\300\4\0\0\0\5\0\0\0\0\0\0\0]])

# Ours take the names of LLVM's interface, and foreign/engine.c answers its one call of dlsym.
set(edits --regex "--localize-symbol=unw_([^l].*)" "--localize-symbol=__unw_(add|remove)_dynamic_.*"
  "--localize-symbol=log(APIs|DWARF|Unwinding)" --redefine-sym=dlsym=acs_engine_dlsym)
# foreign/engine_quiet.c has these.
list(APPEND edits --redefine-sym=stderr=acs_engine_stream
  --redefine-sym=abort=acs_engine_failed --redefine-sym=__assert_fail=acs_engine_failed)
foreach(name IN ITEMS getenv fprintf fwrite fflush)
  list(APPEND edits --redefine-sym=${name}=acs_engine_nothing)
endforeach()
acs_extract(engine libunwind.a libunwind.cpp.o EDIT ${edits})
# LLVM leaves its assembly unmarked, which would turn BTI off for every static program. It needs no
# landing pads: its functions are hidden, and are only called directly.
acs_extract(engine libunwind.a UnwindRegistersRestore.S.o UnwindRegistersSave.S.o EDIT ${edits}
  --remove-section=.note.gnu.property "--add-section=.note.gnu.property=${bti_property}"
  --set-section-alignment=.note.gnu.property=8)

list(APPEND engine $<TARGET_OBJECTS:acs_unwind_engine>)

acs_ship_archive(acs_unwind_archive unwind-acs
  $<TARGET_OBJECTS:acs_unwind> $<TARGET_OBJECTS:acs_jmp_static> ${engine})

# For static programs on the sysroot, which take the engine from the other archive if they need it.
acs_ship_archive(acs_unwind_core_archive unwind-acs-core
  $<TARGET_OBJECTS:acs_unwind> $<TARGET_OBJECTS:acs_jmp_static> $<TARGET_OBJECTS:acs_unwind_sums>)

# C does not reserve these names, so a static program's own definitions must win.
foreach(archive IN ITEMS acs_unwind_archive acs_unwind_core_archive)
  add_custom_command(TARGET ${archive} POST_BUILD VERBATIM
    COMMAND "${ACS_LLVM_TOOLS}/llvm-objcopy" --wildcard "--weaken-symbol=unw_*" $<TARGET_FILE:${archive}>)
endforeach()

acs_ship_shared(acs_unwind_shared unwind-acs
  $<TARGET_OBJECTS:acs_unwind> $<TARGET_OBJECTS:acs_jmp_shared> ${engine})
acs_export_only(acs_unwind_shared "${PROJECT_SOURCE_DIR}/libunwind-acs/abi/exports.map")
# Needing libgcc_s.so.1 makes our stand-in the one that glibc and libstdc++ later get by that name.
# DT_RPATH, unlike DT_RUNPATH, comes before LD_LIBRARY_PATH.
target_link_libraries(acs_unwind_shared PRIVATE acs_libgcc_s_stub)
target_link_options(acs_unwind_shared PRIVATE LINKER:-z,nodelete,-z,initfirst,--disable-new-dtags)
# Every program's start-up pays for each symbol that is looked up. Only the unwinder's own may be
# another library's: our frames must be cleaned up by whichever unwinder the process uses. Plain
# -Bsymbolic would set DF_SYMBOLIC, by which the dynamic linker binds even those to this library.
target_link_options(acs_unwind_shared PRIVATE -nostartfiles LINKER:--gc-sections,-Bsymbolic-non-weak
  LINKER:--export-dynamic-symbol=_Unwind_*,--export-dynamic-symbol=__gcc_personality_v0)
# For glibc 2.34.
add_library(acs_find_object OBJECT ../libunwind-acs/base/find_object.c)
target_link_libraries(acs_find_object PRIVATE acs_runtime_options)
target_link_libraries(acs_unwind_shared PRIVATE acs_find_object)
target_link_options(acs_unwind_shared PRIVATE LINKER:--wrap=_dl_find_object)
# Both libraries list the engine's objects, and only one rule may extract them.
add_dependencies(acs_unwind_shared acs_unwind_archive)
acs_ship_link_name(libunwind-acs.so libunwind-acs.so.1)

acs_ship_archive(acs_freestanding_archive acs-freestanding $<TARGET_OBJECTS:acs_unwind_freestanding>)
acs_ship_archive(acs_module_archive acs-module
  $<TARGET_OBJECTS:acs_unwind_module> $<TARGET_OBJECTS:acs_jmp_module>)

# These define sigaction, so only a link with -facs-signals may see them.
acs_ship_archive(acs_signals_archive acs-signals $<TARGET_OBJECTS:acs_jmp_signals>)
# Programs of releases before 0.3.0 need a library of this name. It holds only the policy.
acs_ship_shared(acs_signals_shared acs-signals stand-ins/empty.c)
target_compile_options(acs_signals_shared PRIVATE -mbranch-protection=bti+gcs)
target_link_libraries(acs_signals_shared PRIVATE acs_unwind_shared)
target_link_options(acs_signals_shared PRIVATE -nostartfiles LINKER:-u,__acs_policy_signals)
