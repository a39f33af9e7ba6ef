/* Data that changes now and then, but is never writable where it is read. A change is drafted in
 * fresh memory, made read-only, and moved over the old data in one system call.
 *
 * Nothing here calls the C library: a preloaded tracer's mprotect or memcpy may not work until the
 * tracer's own constructor has run. */
#ifndef ACS_READ_ONLY_H
#define ACS_READ_ONLY_H

#include "base/system.h"

#include <sys/mman.h>

#define ACS_LARGEST_PAGE 0x10000
/* For a member that starts a page. Its structure then ends on one too. */
#define ACS_OWN_PAGES __attribute__((aligned(ACS_LARGEST_PAGE)))

/* Zeroed memory, or NULL. */
ACS_INLINE void *acs_map_draft(size_t size) {
  const long draft = acs_syscall6(SYS_mmap, 0, (long)size, PROT_READ | PROT_WRITE,
                                  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return draft > 0 ? (void *)draft : NULL;
}

ACS_INLINE void acs_unmap(const void *data, size_t size) {
  acs_syscall(SYS_munmap, (long)data, (long)size, 0, 0);
}

/* Rounds the size up to 256 bytes. */
ACS_INLINE void acs_copy_to_draft(void *draft, const void *data, size_t size) {
  typedef uint64_t block __attribute__((vector_size(256), aligned(8), may_alias));
  const block *from = (const block *)data;
  for (block *to = (block *)draft; (const char *)from < (const char *)data + size; ++to, ++from) {
    *to = *from;
    __asm__("" : "+r"(to)); /* or the loop would become a call of memcpy */
  }
}

ACS_INLINE bool acs_make_read_only(void *data, size_t size) {
  return acs_syscall(SYS_mprotect, (long)data, (long)size, PROT_READ, 0) == 0;
}

/* The draft is gone afterwards, also if this fails. */
ACS_INLINE bool acs_replace_with_draft(void *data, void *draft, size_t size) {
  if (acs_make_read_only(draft, size) &&
      acs_syscall6(SYS_mremap, (long)draft, (long)size, (long)size, MREMAP_MAYMOVE | MREMAP_FIXED,
                   (long)data, 0) == (long)data)
    return true;
  acs_unmap(draft, size);
  return false;
}

/* Turns anonymous pages to zeros: the one change that needs no memory. The first call is refused
 * if the process is already beyond a limit, and the second if the pages are locked. */
ACS_INLINE void acs_discard(void *data, size_t size) {
  if (acs_syscall6(SYS_mmap, (long)data, (long)size, PROT_READ,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != (long)data)
    acs_syscall(SYS_madvise, (long)data, (long)size, MADV_DONTNEED, 0);
}

#endif
