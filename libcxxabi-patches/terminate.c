/* Finds the terminate handler that applies. */
#include "terminate.h"

#include "cxa.h"
#include "handlers.h"

static _Noreturn void terminate_as_thrown(void) {
  const struct acs_header *header = acs_current_globals()->caught;
  if (header != NULL) {
    const struct acs_thrown thrown = acs_authenticate(header);
    if (thrown.is_native)
      acs_run_terminate(thrown.terminate);
  }
  acs_run_terminate(__atomic_load_n(&__cxa_terminate_handler, __ATOMIC_ACQUIRE));
}

/* libstdc++ keeps its own, which always calls the current handler. */
#ifndef ACS_LIBSTDCXX
void acs_std_terminate(void) { terminate_as_thrown(); }
#endif

void acs_catch_unhandled(_Unwind_Exception *exception) {
  struct acs_header *header = acs_header_of(exception);
  struct acs_globals *globals = acs_current_globals();
  if (!acs_push_caught(globals, header, acs_authenticate(header).is_native))
    acs_std_terminate();
}

void acs_terminate_with(_Unwind_Exception *exception) {
  acs_catch_unhandled(exception);
  terminate_as_thrown();
}

void __cxa_call_terminate(void *exception) {
  if (exception == NULL)
    acs_std_terminate();
  acs_terminate_with(exception);
}
