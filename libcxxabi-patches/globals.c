/* Each thread's exception state, unless the program keeps its own. */
#include "cxa.h"

#ifdef ACS_LIBSTDCXX
__thread struct acs_globals acs_thread_globals;
#endif

_Static_assert(sizeof(struct acs_globals) == 2 * sizeof(uint64_t),
               "the room that the unwinder has");

struct acs_globals *acs_own_globals(void) { return &acs_thread_globals; }

ACS_REPLACEABLE struct acs_globals *__cxa_get_globals(void)
    __attribute__((alias("acs_own_globals")));
ACS_REPLACEABLE struct acs_globals *__cxa_get_globals_fast(void)
    __attribute__((alias("acs_own_globals")));
