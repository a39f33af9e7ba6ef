/* glibc keeps a list of cleanups in its frames, such as the one that unlocks a stream during
 * printf. Its own longjmp runs those of the frames that it leaves, and so must we. */
#ifndef ACS_JMP_LIBRARY_CLEANUPS_H
#define ACS_JMP_LIBRARY_CLEANUPS_H

#include "internal.h"

#include <pthread.h>

typedef struct _pthread_cleanup_buffer acs_cleanup;
ACS_EXPORT void _pthread_cleanup_push(acs_cleanup *cleanup, void (*run)(void *), void *argument);
ACS_EXPORT void _pthread_cleanup_pop(acs_cleanup *cleanup, int execute);

ACS_INLINE acs_cleanup *acs_newest_cleanup(void) {
  acs_cleanup probe;
  _pthread_cleanup_push(&probe, NULL, NULL);
  _pthread_cleanup_pop(&probe, 0);
  return probe.__prev;
}

ACS_INLINE acs_cleanup *acs_first_cleanup_outside(acs_cleanup *cleanup, uint64_t low,
                                                  uint64_t high) {
  while (cleanup != NULL && low <= (uint64_t)cleanup && (uint64_t)cleanup < high)
    cleanup = cleanup->__prev;
  return cleanup;
}

ACS_INLINE void acs_run_cleanups_until(const acs_cleanup *kept) {
  for (acs_cleanup *left = acs_newest_cleanup(); left != kept && left != NULL;
       left = acs_newest_cleanup())
    _pthread_cleanup_pop(left, 1);
}

#endif
