/* A thread's stack of caught exceptions, and its count of uncaught ones. */
#ifndef ACS_CXX_GLOBALS_H
#define ACS_CXX_GLOBALS_H

#include "header.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The Itanium ABI's __cxa_eh_globals. */
struct acs_globals {
  struct acs_header *caught;
  unsigned uncaught;
};

/* libc++abi's lies in the unwinder, so that a plugin with a copy of it takes no static TLS. */
#ifdef ACS_LIBSTDCXX
extern ACS_HIDDEN __thread
    __attribute__((tls_model("initial-exec"))) struct acs_globals acs_thread_globals;
#else
extern ACS_EXPORT __thread __attribute__((tls_model("initial-exec"))) struct acs_globals
    acs_thread_globals __asm__("__acs_cxx_globals");
#endif

/* Fiber runtimes define the first, to give each fiber a state of its own. The second is ours. */
ACS_EXPORT struct acs_globals *__cxa_get_globals(void);
ACS_HIDDEN struct acs_globals *acs_own_globals(void);

ACS_INLINE bool acs_has_own_globals(void) {
  struct acs_globals *(*bound)(void) = __cxa_get_globals;
  /* Or the compiler would take two names for two functions. */
  __asm__("" : "+r"(bound));
  return bound == acs_own_globals;
}

/* It may call the program, which may save registers: authenticate afterwards, not before. */
ACS_INLINE struct acs_globals *acs_current_globals(void) {
  return acs_likely(acs_has_own_globals()) ? &acs_thread_globals : __cxa_get_globals();
}

/* Fails for a foreign exception on top of another: it has no field to link it to the others. */
ACS_INLINE bool acs_push_caught(struct acs_globals *globals, struct acs_header *header,
                                bool is_native) {
  if (acs_unlikely(!is_native)) {
    if (globals->caught != NULL)
      return false;
    globals->caught = header;
    return true;
  }
  header->handlers = (header->handlers < 0 ? -header->handlers : header->handlers) + 1;
  if (header != globals->caught) {
    header->next_caught = globals->caught;
    globals->caught = header;
  }
  --globals->uncaught;
  return true;
}

#ifdef __cplusplus
}
#endif

#endif
