# The two differ in how they reach the C library's own definitions.
foreach(linkage IN ITEMS shared static)
  add_library(acs_jmp_${linkage} OBJECT
    library_cleanups.c longjmp.c longjmp.S report.c reseed.c root.S seed.c setjmp.S)
  # For the cleanup that runs on pthread_exit.
  target_compile_options(acs_jmp_${linkage} PRIVATE $<$<COMPILE_LANGUAGE:C>:-fexceptions>)
  target_link_libraries(acs_jmp_${linkage} PRIVATE acs_runtime_options)
endforeach()
target_compile_definitions(acs_jmp_static PRIVATE ACS_STATIC)

add_library(acs_jmp_module OBJECT
  module/bound_policy.S module/bound_wrappers.S module/start.c
  module/signal_actions.c module/signal_binding.c module/signal_entry.S)
target_include_directories(acs_jmp_module PRIVATE .)
target_link_libraries(acs_jmp_module PRIVATE acs_runtime_options)
