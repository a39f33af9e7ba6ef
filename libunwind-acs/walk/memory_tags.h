/* A function that gives its locals MTE tags takes them off before it returns. If an exception
 * leaves it instead, the unwinder must, or the next function to use that memory would fault. */
#ifndef ACS_MEMORY_TAGS_H
#define ACS_MEMORY_TAGS_H

#include "table/registry.h"
#include "walk/cursor.h"

/* Whether this thread can draw any tag but 0. Unless it has asked the kernel, it cannot. */
ACS_INLINE bool acs_may_have_tagged_frames(void) {
  if (!acs_registry.has_mte)
    return false;
  uint64_t drawn = 1; /* first the set of tags to avoid */
  __asm__ volatile(".arch_extension memtag\n irg %0, sp, %0" : "+r"(drawn));
  return drawn >> 56 != 0;
}

/* Gives all of the cursor's frame the tag of SP, if its FDE says that it has others. */
void acs_clear_frame_tags(const struct acs_cursor *cursor);

#endif
