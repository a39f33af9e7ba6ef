/* Throws and rethrows. */
#include "cxa.h"
#include "lifetime.h"
#include "terminate.h"

void __cxa_throw(void *object, const struct acs_type *type, acs_destructor *destructor) {
  struct acs_header *header = acs_header_before(object);
  *acs_references_of(header) = 1;
  acs_seal_header(header, false, object, type, destructor);
  ++acs_current_globals()->uncaught;
  __acs_raise(&header->unwind, ACS_PRIMARY_CLASS, ACS_OWN_CLEANUP);
  acs_terminate_with(&header->unwind);
}

void __cxa_rethrow(void) {
  struct acs_globals *globals = acs_current_globals();
  struct acs_header *header = globals->caught;
  if (header == NULL)
    acs_std_terminate();
  const struct acs_thrown thrown = acs_authenticate(header);
  if (thrown.is_native && header->handlers < 0) {
    /* A destructor rethrows what is already on its way up, and one header cannot serve both. */
    __cxa_rethrow_primary_exception(thrown.object);
    acs_std_terminate();
  }
  if (thrown.is_native) {
    header->handlers = -header->handlers;
    ++globals->uncaught;
  } else {
    globals->caught = NULL;
  }
  /* catch (...) also catches a thread's cancellation, which must then go on as a forced unwind. */
  __acs_rethrow(&header->unwind);
  acs_terminate_with(&header->unwind);
}

/* Returns, with the exception caught, if nothing handles it: the caller then terminates. */
void __cxa_rethrow_primary_exception(void *object) {
  if (object == NULL)
    return;
  struct acs_header *header = __cxa_allocate_dependent_exception();
  header->primary = object;
  __cxa_increment_exception_refcount(object);
  acs_seal_header(header, true, object, acs_authenticate(acs_header_before(object)).type, NULL);
  ++acs_current_globals()->uncaught;
  __acs_raise(&header->unwind, ACS_DEPENDENT_CLASS, ACS_OWN_CLEANUP);
  acs_catch_unhandled(&header->unwind);
}
