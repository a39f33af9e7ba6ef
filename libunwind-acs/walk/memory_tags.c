/* Only the FDE says whether a frame has tags, even of one in the table. All of this rests on hints,
 * but it steers nothing: the walk makes its own step afterwards. */
#include "walk/memory_tags.h"

#include "foreign/fde_search.h"
#include "walk/cursor_step.h"

static __attribute__((noinline)) bool has_tags(uint64_t site) {
  struct acs_fde fde;
  struct acs_source source;
  return acs_find_fde(site, &fde, &source) && fde.has_memory_tags;
}

/* Whatever tag it has now. */
static bool can_load_granule(uint64_t address) {
  enum { TAGS = 16 };
  for (uint64_t tag = 0; tag < TAGS; ++tag)
    if (acs_is_readable(address << 8 >> 8 | tag << 56))
      return true;
  return false;
}

void acs_clear_frame_tags(const struct acs_cursor *cursor) {
  enum { GRANULE = 16 };
  if (!has_tags(cursor->site))
    return;
  struct acs_cursor caller = *cursor;
  if (acs_step(&caller) != ACS_STEP_DONE)
    return;
  /* From the top down, since after a stack overflow the bottom of a frame is unmapped. */
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const uint64_t cfa = caller.regs.x[ACS_SP] & -(uint64_t)GRANULE;
  for (uint64_t at = cfa - GRANULE; at >= sp; at -= GRANULE) {
    const bool is_new_page = (at + GRANULE) % ACS_PAGE == 0;
    if (is_new_page && acs_is_interrupted(cursor->site) && !can_load_granule(at))
      return;
    __asm__ volatile(".arch_extension memtag\n stg %0, [%0]" : : "r"(at) : "memory");
  }
}
