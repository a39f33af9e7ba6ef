/* A library that was linked with -static-libgcc and -static-libstdc++ has a personality that takes
 * our cursor for its own unwinder's. It would find no LSDA there, and skip its destructors. */
#ifndef ACS_PRIVATE_UNWINDER_H
#define ACS_PRIVATE_UNWINDER_H

#include "base/internal.h"

/* Whether the module around `personality` has an unwinder that only it can see. */
bool acs_has_private_unwinder(uint64_t personality);

#endif
