#ifndef ACS_JMP_POINTER_GUARD_H
#define ACS_JMP_POINTER_GUARD_H

#include "base/internal.h"

/* Sets acs_pointer_guard. `libc_setjmp` is glibc's own _setjmp, which a static program lacks. */
void acs_learn_pointer_guard(uint64_t libc_setjmp);

#endif
