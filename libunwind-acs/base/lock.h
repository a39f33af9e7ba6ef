/* A lock for rare writers of data that is never half-changed. So a forked child may take over the
 * lock that a thread of its parent held. */
#ifndef ACS_LOCK_H
#define ACS_LOCK_H

#include "base/system.h"

#include <sys/single_threaded.h>

struct acs_lock {
  long process; /* 0 while it is free */
};

/* The process is asked for even when the lock is free: its holder must be known in a child. */
ACS_INLINE void acs_lock(struct acs_lock *lock) {
  const long self = acs_syscall(SYS_getpid, 0, 0, 0, 0);
  while (__atomic_exchange_n(&lock->process, self, __ATOMIC_ACQUIRE) == self)
    acs_syscall(SYS_sched_yield, 0, 0, 0, 0);
}

ACS_INLINE void acs_unlock(struct acs_lock *lock) {
  __atomic_store_n(&lock->process, 0, __ATOMIC_RELEASE);
}

/* For data that a signal handler may also change. Returns the mask to give back. */
ACS_INLINE uint64_t acs_lock_without_signals(struct acs_lock *lock) {
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  acs_lock(lock);
  return mask;
}

ACS_INLINE void acs_unlock_with_signals(struct acs_lock *lock, uint64_t mask) {
  acs_unlock(lock);
  acs_set_signal_mask(mask);
}

/* For start-up, which has few system calls to spare, and runs before any signal has a handler that
 * could come back to us. acs_unlock follows either way. */
ACS_INLINE void acs_lock_if_threaded(struct acs_lock *lock) {
  if (!__libc_single_threaded)
    acs_lock(lock);
}

#endif
