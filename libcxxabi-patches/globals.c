/* Each thread's exception state. */
#include "cxa.h"

__thread struct acs_globals acs_globals;

struct acs_globals *__cxa_get_globals(void) { return &acs_globals; }
struct acs_globals *__cxa_get_globals_fast(void) { return &acs_globals; }
