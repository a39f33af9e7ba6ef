/* Each thread's exception state, unless the program keeps its own. */
#include "cxa.h"

__thread struct acs_globals acs_thread_globals;

struct acs_globals *acs_own_globals(void) { return &acs_thread_globals; }

ACS_REPLACEABLE struct acs_globals *__cxa_get_globals(void)
    __attribute__((alias("acs_own_globals")));
ACS_REPLACEABLE struct acs_globals *__cxa_get_globals_fast(void)
    __attribute__((alias("acs_own_globals")));
