# What all three runtime folders are compiled with. ACS_REGISTERS_ONLY needs the optimiser, and
# none of the hardening flags that add calls or stack slots.
add_library(acs_runtime_options INTERFACE)
target_include_directories(acs_runtime_options INTERFACE . format include)
target_compile_definitions(acs_runtime_options INTERFACE _GNU_SOURCE _LIBUNWIND_IS_NATIVE_ONLY)
target_compile_options(acs_runtime_options INTERFACE -march=armv8-a+pauth
  "$<$<COMPILE_LANGUAGE:C,CXX>:-O2;-facs=wide;-fvisibility=hidden;-mbranch-protection=bti+gcs>"
  "$<$<COMPILE_LANGUAGE:C,CXX>:-fno-stack-protector;-mno-outline-atomics;-fno-jump-tables>"
  "$<$<COMPILE_LANGUAGE:C,CXX>:-momit-leaf-frame-pointer;-ffunction-sections>"
  # The hot loops often run once, and hoisted constants would crowd out their registers.
  "$<$<COMPILE_LANGUAGE:C,CXX>:SHELL:-mllvm -disable-machine-licm>"
  # Or a cold path would spill while callee-saved registers are still free.
  "$<$<COMPILE_LANGUAGE:C,CXX>:SHELL:-mllvm -regalloc-csr-first-time-cost=0>")
target_link_libraries(acs_runtime_options INTERFACE acs_warnings)

add_library(acs_unwind OBJECT
  abi/backtrace.c
  abi/c_personality.c
  abi/c_personality_mark.S
  abi/context.c
  abi/cursor_api.c
  abi/cxx_globals.c
  abi/find_fde.c
  abi/frame_state.c
  abi/raise.c
  abi/version.c
  walk/cursor_step.c
  walk/fixed_cfa.c
  walk/guarded_stack.c
  walk/in_use.c
  walk/memory_tags.c
  walk/registers.S
  walk/trace.c
  walk/walk.c
  walk/walk_frame.S
  foreign/apply_rules.c
  foreign/cache.c
  foreign/cfi_records.c
  foreign/cfi_rules.c
  foreign/describe.c
  foreign/epilogue.c
  foreign/expression.c
  foreign/fde_search.c
  foreign/find_rules.c
  foreign/glibc_rules.c
  foreign/interval_tree.c
  foreign/jit_index.c
  foreign/layout.c
  foreign/pool.c
  foreign/private_unwinder.c
  fallback/modules.c
  fallback/runtime.c
  table/module.c
  table/module_index.c
  table/notes.c
  table/objects.c
  table/platform.c
  table/registry.c
  table/segments.c
  table/symbols.c
  table/sysroot.c
  report/identity.c
  report/last_handler.c
  report/last_words.c
  report/report_only.c
  base/stack.c
  base/violation.c)
set_property(SOURCE report/last_handler.c PROPERTY COMPILE_OPTIONS -fexceptions)
# See acs_call_pinned. As the frame pointer, x29 holds nothing across that call either.
set_property(SOURCE walk/walk.c PROPERTY COMPILE_OPTIONS
  -mgeneral-regs-only -fno-omit-frame-pointer -mno-omit-leaf-frame-pointer)
target_compile_definitions(acs_unwind PRIVATE "ACS_VERSION=\"${PROJECT_VERSION}\"")
target_link_libraries(acs_unwind PRIVATE acs_runtime_options)

# What needs LLVM's engine, and what stands in for it where a program can do without.
add_library(acs_unwind_engine OBJECT abi/names.c abi/registered_frames.c foreign/engine.c
  foreign/engine_quiet.c)
add_library(acs_unwind_sums OBJECT foreign/sums.c)

add_library(acs_unwind_module OBJECT
  module/abort_handler.S module/fallback.S module/fallback_entry.S module/module.S
  module/report_only.S module/strict.S module/sysroot.S)
add_library(acs_unwind_freestanding OBJECT module/freestanding.c)
foreach(target IN ITEMS acs_unwind_freestanding acs_unwind_engine acs_unwind_sums acs_unwind_module)
  target_link_libraries(${target} PRIVATE acs_runtime_options)
endforeach()
