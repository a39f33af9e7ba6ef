/* Re-seeds a forked child. Not by pthread_atfork, whose handlers run below glibc's own frame, which
 * is uninstrumented. */
#include "start_up/wrapped.h"

#include <acs.h>

/* fork has no arguments, but a function that we have taken for it may. */
typedef long any_function(long, long, long, long, long, long, long, long);
any_function acs_wrap_fork;
ACS_EXPORT any_function __fork;

long acs_wrap_fork(long x0, long x1, long x2, long x3, long x4, long x5, long x6, long x7) {
  const long child = ACS_NEXT(any_function, fork)(x0, x1, x2, x3, x4, x5, x6, x7);
  if ((pid_t)child == 0)
    acs_reseed();
  return child;
}

ACS_PUBLISH(fork)
