/* A thread's stack of caught exceptions, and its count of uncaught ones. */
#ifndef ACS_CXX_GLOBALS_H
#define ACS_CXX_GLOBALS_H

#include "header.h"

/* The Itanium ABI's __cxa_eh_globals. */
struct acs_globals {
  struct acs_header *caught;
  unsigned uncaught;
};

extern ACS_HIDDEN __thread
    __attribute__((tls_model("initial-exec"))) struct acs_globals acs_globals;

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

#endif
