# The two differ in how they reach the C library's own definitions.
foreach(linkage IN ITEMS shared static)
  add_library(acs_jmp_${linkage} OBJECT
    buffer_seal.S library_cleanups.c longjmp.c longjmp.S pointer_guard.c report.c search_beyond.c
    setjmp.S seeding/alias.c seeding/reseed.c seeding/root.S seeding/seed.c)
  target_include_directories(acs_jmp_${linkage} PRIVATE .)
  # For the cleanup that runs on pthread_exit.
  target_compile_options(acs_jmp_${linkage} PRIVATE $<$<COMPILE_LANGUAGE:C>:-fexceptions>)
  target_link_libraries(acs_jmp_${linkage} PRIVATE acs_runtime_options)
endforeach()
target_compile_definitions(acs_jmp_static PRIVATE ACS_STATIC)

add_library(acs_jmp_module OBJECT
  module/bound_policy.S module/bound_wrappers.S module/signals_policy.S module/start.c)
add_library(acs_jmp_signals OBJECT signals/actions.c signals/binding.c signals/entry.S)
foreach(target IN ITEMS acs_jmp_module acs_jmp_signals)
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE acs_runtime_options)
endforeach()
