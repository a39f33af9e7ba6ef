/* What LLVM's engine calls in place of getenv, stdio and abort, which it has for its own traces and
 * assertions. They are not safe in a signal handler, and every start-up would pay to bind them. */
#include "base/violation.h"

const void *const acs_engine_stream = NULL;

/* As getenv, it finds no variable. As an output function, it writes nothing. */
const char *acs_engine_nothing(void);
const char *acs_engine_nothing(void) { return NULL; }

ACS_FATAL void acs_engine_failed(void);
void acs_engine_failed(void) { acs_fatal("LLVM's engine has failed on a frame's CFI"); }
