/* The one variable of stack.h. */
#include "base/stack.h"

ACS_THREAD_LOCAL uint64_t acs_thread_stack_size;
