/* Keeps each thread's list of aliases in a mapping of its own. */
#include "alias.h"

#include <string.h>
#include <sys/mman.h>

ACS_THREAD_LOCAL struct acs_aliases *acs_aliases;

void acs_forget_aliases(void) {
  struct acs_aliases *aliases = acs_aliases;
  acs_aliases = NULL;
  if (aliases != NULL)
    munmap(aliases, aliases->mapping_size);
}

bool acs_make_room_for_aliases(size_t more) {
  struct acs_aliases *old = acs_aliases;
  const size_t count = old != NULL ? old->count : 0;
  const size_t needed = sizeof *old + (count + more) * sizeof old->list[0];
  if (more == 0 || (old != NULL && needed <= old->mapping_size))
    return true;
  struct acs_aliases *grown =
      mmap(NULL, 2 * needed, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (grown == MAP_FAILED)
    return false;
  if (old != NULL) {
    memcpy(grown, old, sizeof *old + count * sizeof old->list[0]);
    acs_forget_aliases();
  }
  grown->mapping_size = 2 * needed;
  acs_aliases = grown;
  return true;
}
