/* glibc keeps a list of cleanups in its frames, such as the one that unlocks a stream during
 * printf. Its own longjmp runs those of the frames that it leaves, and so must we. */
#ifndef ACS_JMP_LIBRARY_CLEANUPS_H
#define ACS_JMP_LIBRARY_CLEANUPS_H

#include "buffer.h"

#include <pthread.h>

typedef struct _pthread_cleanup_buffer acs_cleanup;

/* Where the list's head lies, in words below the thread pointer; 0 until that has been found out.
 * As writable as the head itself. */
extern ACS_HIDDEN size_t acs_cleanups_distance;

ACS_INLINE acs_cleanup *acs_read_cleanups(size_t distance) {
  return *((acs_cleanup *const volatile *)__builtin_thread_pointer() - distance);
}

ACS_INLINE bool acs_may_have_cleanups(void) {
  const size_t distance = __atomic_load_n(&acs_cleanups_distance, __ATOMIC_RELAXED);
  return distance == 0 || acs_read_cleanups(distance) != NULL;
}

acs_cleanup *acs_newest_cleanup(void);

ACS_INLINE acs_cleanup *acs_first_cleanup_outside(acs_cleanup *cleanup, uint64_t low,
                                                  uint64_t high) {
  while (cleanup != NULL && low <= (uint64_t)cleanup && (uint64_t)cleanup < high)
    cleanup = cleanup->__prev;
  return cleanup;
}

/* Pops and runs those that are newer than `kept`. */
void acs_run_cleanups_until(const acs_cleanup *kept);

/* Runs those between `sp` and the buffer's. Returns 0 or ACS_JUMP_WRONG_SEAL. */
uint64_t acs_clean_up_for_bound_jump(const struct acs_buffer *buffer, uint64_t sp);

/* The same, for a search that will not stop at the C library's frames. In place of 0 it
 * returns ACS_JUMP_SEARCHING. */
uint64_t acs_clean_up_before_search(const struct acs_buffer *buffer, uint64_t sp);

#endif
