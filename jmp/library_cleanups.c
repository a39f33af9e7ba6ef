#include "library_cleanups.h"

#include "system.h"
#include "violation.h"

ACS_EXPORT void _pthread_cleanup_push(acs_cleanup *cleanup, void (*run)(void *), void *argument);
ACS_EXPORT void _pthread_cleanup_pop(acs_cleanup *cleanup, int execute);

/* Where the list's head lies, in words below the thread pointer. As writable as the head itself. */
static size_t head_distance;

static acs_cleanup *read_head(size_t distance) {
  return *((acs_cleanup *const volatile *)__builtin_thread_pointer() - distance);
}

/* Pushing a probe would reveal the head on each jump, but a signal handler's jump would then find
 * that probe on the list. So it is done once, without signals, to see which word changes. */
static __attribute__((cold, noinline)) size_t find_head(void) {
  enum { LARGEST_THREAD_DESCRIPTOR = 512 };
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  acs_cleanup probe;
  _pthread_cleanup_push(&probe, NULL, NULL);
  size_t distance = 1;
  while (read_head(distance) != &probe)
    if (++distance > LARGEST_THREAD_DESCRIPTOR)
      acs_fatal("this C library keeps its list of cleanups in an unknown place");
  _pthread_cleanup_pop(&probe, 0);
  __atomic_store_n(&head_distance, distance, __ATOMIC_RELAXED);
  acs_set_signal_mask(mask);
  return distance;
}

acs_cleanup *acs_newest_cleanup(void) {
  const size_t distance = __atomic_load_n(&head_distance, __ATOMIC_RELAXED);
  return read_head(distance != 0 ? distance : find_head());
}

void acs_run_cleanups_until(const acs_cleanup *kept) {
  for (acs_cleanup *left = acs_newest_cleanup(); left != kept && left != NULL;
       left = acs_newest_cleanup())
    _pthread_cleanup_pop(left, 1);
}
