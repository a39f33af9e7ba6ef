/* Room for each thread's __cxa_eh_globals, which all copies of our libc++abi share. */
#include "base/internal.h"

ACS_EXPORT ACS_THREAD_LOCAL uint64_t __acs_cxx_globals[2];
