/* Begins and ends handlers, and tells which exception is being handled. */
#include "cxa.h"
#include "lifetime.h"

unsigned __cxa_uncaught_exceptions(void) { return acs_current_globals()->uncaught; }
bool __cxa_uncaught_exception(void) { return acs_current_globals()->uncaught != 0; }

void *__cxa_get_exception_ptr(void *exception) {
  return acs_authenticate_catch(acs_header_of(exception)).adjusted;
}

static __attribute__((noinline)) void *begin_in_general(struct acs_header *header) {
  struct acs_globals *globals = acs_current_globals();
  const bool is_native = acs_authenticate(header).is_native;
  if (!acs_push_caught(globals, header, is_native))
    acs_std_terminate();
  return is_native ? acs_authenticate_catch(header).adjusted : header + 1;
}

void *__cxa_begin_catch(void *exception) {
  struct acs_header *header = acs_header_of(exception);
  if (acs_unlikely(!acs_claims_to_be_ours(header) || !acs_has_own_globals()))
    return begin_in_general(header);
  /* Only a native exception gets a catch seal, and nothing else of the header is used here. */
  void *adjusted = acs_authenticate_catch(header).adjusted;
  acs_push_caught(&acs_thread_globals, header, true);
  return adjusted;
}

ACS_INLINE void end_native(struct acs_globals *globals, struct acs_header *header,
                           struct acs_thrown thrown) {
  const bool rethrown = header->handlers < 0;
  header->handlers += rethrown ? 1 : -1;
  if (header->handlers != 0)
    return;
  globals->caught = header->next_caught;
  if (!rethrown)
    acs_release(header, thrown.object, thrown.destructor);
}

static __attribute__((noinline)) void end_in_general(void) {
  struct acs_globals *globals = acs_current_globals();
  struct acs_header *header = globals->caught;
  if (header == NULL) /* a foreign exception that has been rethrown */
    return;
  const struct acs_thrown thrown = acs_authenticate(header);
  if (thrown.is_native) {
    end_native(globals, header, thrown);
    return;
  }
  globals->caught = NULL;
  if (thrown.cleanup != 0)
    ((__typeof__(header->unwind.exception_cleanup))thrown.cleanup)(_URC_FOREIGN_EXCEPTION_CAUGHT,
                                                                   &header->unwind);
}

void __cxa_end_catch(void) {
  struct acs_header *header = acs_thread_globals.caught;
  if (acs_likely(acs_has_own_globals() && header != NULL && acs_claims_to_be_ours(header)))
    end_native(&acs_thread_globals, header, acs_authenticate_ours(header));
  else
    end_in_general();
}

const struct acs_type *__cxa_current_exception_type(void) {
  const struct acs_header *header = acs_current_globals()->caught;
  return header != NULL ? acs_authenticate(header).type : NULL;
}

void *__cxa_current_primary_exception(void) {
  const struct acs_header *header = acs_current_globals()->caught;
  if (header == NULL)
    return NULL;
  const struct acs_thrown thrown = acs_authenticate(header);
  if (!thrown.is_native)
    return NULL;
  __cxa_increment_exception_refcount(thrown.object);
  return thrown.object;
}
