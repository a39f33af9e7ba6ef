# The two differ in how they reach the C library's own definitions.
foreach(linkage IN ITEMS shared static)
  add_library(acs_jmp_${linkage} OBJECT
    buffer_seal.S half_written.c library_cleanups.c longjmp.c longjmp.S pointer_guard.c report.c
    search_beyond.c setjmp.S seeding/alias.c seeding/fork.c seeding/reseed.c seeding/root.S
    seeding/seed.c start_up/initialise.c)
  target_include_directories(acs_jmp_${linkage} PRIVATE .)
  # For the cleanup that runs on pthread_exit.
  target_compile_options(acs_jmp_${linkage} PRIVATE $<$<COMPILE_LANGUAGE:C>:-fexceptions>)
  target_link_libraries(acs_jmp_${linkage} PRIVATE acs_runtime_options)
endforeach()

add_library(acs_jmp_module OBJECT
  module/bound_policy.S module/bound_wrappers.S module/signals_policy.S module/start.c
  module/wrap_main.c)

# The shared runtime binds signals itself. Other links get that from an archive, if they ask for it.
set(signals signals/actions.c signals/banks.S signals/binding.c signals/entry.S signals/handlers.c)
target_sources(acs_jmp_shared PRIVATE
  ${signals} start_up/definitions.c start_up/entries.S start_up/retry.S)
add_library(acs_jmp_signals OBJECT ${signals})
foreach(target IN ITEMS acs_jmp_static acs_jmp_signals)
  target_compile_definitions(${target} PRIVATE ACS_STATIC)
endforeach()
foreach(target IN ITEMS acs_jmp_module acs_jmp_signals)
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE acs_runtime_options)
endforeach()
