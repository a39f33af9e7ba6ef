/* Compiled without unwind tables. */
#include "foreign.h"

void blind_call(void (*action)(void)) { call_with_own_x28(action); }
