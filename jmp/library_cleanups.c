#include "library_cleanups.h"

#include "base/system.h"
#include "base/violation.h"
#include "longjmp.h"

ACS_EXPORT void _pthread_cleanup_push(acs_cleanup *cleanup, void (*run)(void *), void *argument);
ACS_EXPORT void _pthread_cleanup_pop(acs_cleanup *cleanup, int execute);

size_t acs_cleanups_distance;

/* Pushing a probe would reveal the head on each jump, but a signal handler's jump would then find
 * that probe on the list. So it is done once, without signals, to see which word changes. */
static __attribute__((cold, noinline)) size_t find_head(void) {
  enum { LARGEST_THREAD_DESCRIPTOR = 512 };
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  acs_cleanup probe;
  _pthread_cleanup_push(&probe, NULL, NULL);
  size_t distance = 1;
  while (acs_read_cleanups(distance) != &probe)
    if (++distance > LARGEST_THREAD_DESCRIPTOR)
      acs_fatal("this C library keeps its list of cleanups in an unknown place");
  _pthread_cleanup_pop(&probe, 0);
  __atomic_store_n(&acs_cleanups_distance, distance, __ATOMIC_RELAXED);
  acs_set_signal_mask(mask);
  return distance;
}

acs_cleanup *acs_newest_cleanup(void) {
  const size_t distance = __atomic_load_n(&acs_cleanups_distance, __ATOMIC_RELAXED);
  return acs_read_cleanups(distance != 0 ? distance : find_head());
}

void acs_run_cleanups_until(const acs_cleanup *kept) {
  for (acs_cleanup *left = acs_newest_cleanup(); left != kept && left != NULL;
       left = acs_newest_cleanup())
    _pthread_cleanup_pop(left, 1);
}

/* A bound jump knows no frames, so like glibc's it goes by address. */
static acs_cleanup *first_cleanup_kept(acs_cleanup *cleanup, uint64_t sp, uint64_t target) {
  stack_t alternate = {0};
  acs_syscall(SYS_sigaltstack, 0, (long)&alternate, 0, 0);
  const uint64_t top = (uint64_t)alternate.ss_sp + alternate.ss_size;
  if ((alternate.ss_flags & SS_ONSTACK) == 0 || (sp <= target && target <= top))
    return acs_first_cleanup_outside(cleanup, sp, target);
  /* It leaves the rest of the alternate stack, and the bottom of the thread's own. */
  return acs_first_cleanup_outside(acs_first_cleanup_outside(cleanup, sp, top), 0, target);
}

uint64_t acs_clean_up_for_bound_jump(const struct acs_buffer *buffer, uint64_t sp) {
  acs_cleanup *newest = acs_newest_cleanup();
  if (newest == NULL)
    return 0;
  if (!acs_buffer_is_intact(buffer))
    return ACS_JUMP_WRONG_SEAL;
  acs_run_cleanups_until(first_cleanup_kept(newest, sp, acs_claimed_target(buffer).sp));
  return 0;
}

uint64_t acs_clean_up_before_search(const struct acs_buffer *buffer, uint64_t sp) {
  const uint64_t method = acs_clean_up_for_bound_jump(buffer, sp);
  return method != 0 ? method : ACS_JUMP_SEARCHING;
}
