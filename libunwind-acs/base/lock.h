/* A lock for rare writers of data that is never half-changed. So a forked child may take over the
 * lock that a thread of its parent held. */
#ifndef ACS_LOCK_H
#define ACS_LOCK_H

#include "base/system.h"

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

#endif
