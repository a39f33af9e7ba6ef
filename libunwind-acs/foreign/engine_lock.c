/* The engine's one lock, around its list of registered JIT frames. It is taken only for an address
 * that no loaded object describes. Its holder takes no signal, so a handler neither waits for its
 * own thread nor jumps away from a held lock. */
#include "foreign/engine.h"

#define WRITING (-1)
static int64_t readers;
static ACS_THREAD_LOCAL uint64_t mask_before;

static int take(bool to_write) {
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  for (;;) {
    int64_t seen = __atomic_load_n(&readers, __ATOMIC_RELAXED);
    if (seen == WRITING || (to_write && seen != 0))
      acs_syscall(SYS_sched_yield, 0, 0, 0, 0);
    else if (__atomic_compare_exchange_n(&readers, &seen, to_write ? WRITING : seen + 1, false,
                                         __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
      break;
  }
  mask_before = mask;
  return 0;
}

int acs_engine_read_lock(pthread_rwlock_t *lock) {
  (void)lock;
  return take(false);
}

int acs_engine_write_lock(pthread_rwlock_t *lock) {
  (void)lock;
  return take(true);
}

int acs_engine_unlock(pthread_rwlock_t *lock) {
  (void)lock;
  if (__atomic_load_n(&readers, __ATOMIC_RELAXED) == WRITING)
    __atomic_store_n(&readers, 0, __ATOMIC_RELEASE);
  else
    __atomic_fetch_sub(&readers, 1, __ATOMIC_RELEASE);
  acs_set_signal_mask(mask_before);
  return 0;
}
