# libunwind-acs, and the archives that the driver links into every module.

# Ours take the names of LLVM's interface, and foreign/engine.c answers its one call of dlsym.
acs_extract(engine libunwind.a libunwind.cpp.o UnwindRegistersRestore.S.o UnwindRegistersSave.S.o
  EDIT --regex "--localize-symbol=unw_([^l].*)" "--localize-symbol=__unw_(add|remove)_dynamic_.*"
    --redefine-sym=dlsym=acs_engine_dlsym)

acs_ship_archive(acs_unwind_archive unwind-acs
  $<TARGET_OBJECTS:acs_unwind> $<TARGET_OBJECTS:acs_jmp_static> ${engine})

acs_ship_shared(acs_unwind_shared unwind-acs
  $<TARGET_OBJECTS:acs_unwind> $<TARGET_OBJECTS:acs_jmp_shared> ${engine})
acs_export_only(acs_unwind_shared "${PROJECT_SOURCE_DIR}/libunwind-acs/abi/exports.map")
# Needing libgcc_s.so.1 makes our stand-in the one that glibc and libstdc++ later get by that name.
# DT_RPATH, unlike DT_RUNPATH, comes before LD_LIBRARY_PATH.
target_link_libraries(acs_unwind_shared PRIVATE acs_libgcc_s_stub)
target_link_options(acs_unwind_shared PRIVATE LINKER:-z,nodelete,-z,initfirst,--disable-new-dtags)
# Both libraries list the engine's objects, and only one rule may extract them.
add_dependencies(acs_unwind_shared acs_unwind_archive)
acs_ship_link_name(libunwind-acs.so libunwind-acs.so.1)

acs_ship_archive(acs_module_archive acs-module
  $<TARGET_OBJECTS:acs_unwind_module> $<TARGET_OBJECTS:acs_jmp_module>)

# These define sigaction, so only a link with -facs-signals may see them.
acs_ship_archive(acs_signals_archive acs-signals $<TARGET_OBJECTS:acs_jmp_signals>)
acs_ship_shared(acs_signals_shared acs-signals $<TARGET_OBJECTS:acs_jmp_signals>)
target_link_libraries(acs_signals_shared PRIVATE acs_unwind_shared)
