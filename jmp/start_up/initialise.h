#ifndef ACS_JMP_INITIALISE_H
#define ACS_JMP_INITIALISE_H

#include "base/internal.h"

/* Prepares the runtime, unless that has been done. It is the runtime's constructor, but another
 * library's may come first, so whatever needs it and finds it undone calls it. It calls nothing
 * that a tracer would wrap, and leaves errno and dlerror alone. */
ACS_HIDDEN void acs_initialise(void);

#endif
