/* Data that changes now and then, but is never writable where it is read. A change is drafted in
 * fresh memory, made read-only, and moved over the old data in one system call. */
#ifndef ACS_READ_ONLY_H
#define ACS_READ_ONLY_H

#include "base/system.h"

#include <sys/mman.h>

#define ACS_LARGEST_PAGE 0x10000
/* For a member that starts a page. Its structure then ends on one too. */
#define ACS_OWN_PAGES __attribute__((aligned(ACS_LARGEST_PAGE)))

/* The lock holds the drafting process. A forked child may take over its parent's, since the data
 * itself is never half-changed. */
ACS_INLINE void acs_lock_drafts(pid_t *lock) {
  const pid_t self = (pid_t)acs_syscall(SYS_getpid, 0, 0, 0, 0);
  while (__atomic_exchange_n(lock, self, __ATOMIC_ACQUIRE) == self)
    acs_syscall(SYS_sched_yield, 0, 0, 0, 0);
}

ACS_INLINE void acs_unlock_drafts(pid_t *lock) { __atomic_store_n(lock, 0, __ATOMIC_RELEASE); }

/* Zeroed memory, or NULL. */
ACS_INLINE void *acs_map_draft(size_t size) {
  void *draft = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return draft != MAP_FAILED ? draft : NULL;
}

ACS_INLINE bool acs_make_read_only(void *data, size_t size) {
  return mprotect(data, size, PROT_READ) == 0;
}

ACS_INLINE bool acs_replace_with_draft(void *data, void *draft, size_t size) {
  return acs_make_read_only(draft, size) &&
         mremap(draft, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, data) != MAP_FAILED;
}

#endif
