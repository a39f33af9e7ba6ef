/* What the rest of the ABI layer needs of context.c. */
#ifndef ACS_ABI_CONTEXT_H
#define ACS_ABI_CONTEXT_H

#include "base/internal.h"

#include <unwind.h>

/* Our _Unwind_SetIP, whatever the dynamic linker has bound that name to. */
ACS_HIDDEN __typeof__(_Unwind_SetIP) acs_set_ip;

#endif
