// What a link gets. We add, and take nothing away: every word of the stock link stays, in order.
#ifndef ACS_LINK_ADDITIONS_H
#define ACS_LINK_ADDITIONS_H

#include "plan.h"

// Appends the real linker's arguments to `command`.
void acs_add_protected_link(struct acs_string_list *command, const struct acs_link_plan *plan);

// The same for a link that no driver asked for, as when libtool runs `ld -r` itself.
void acs_add_plain_link(struct acs_string_list *command, const struct acs_link_plan *plan);

// The loader protects whole pages only, so RELRO must end on the largest that the file can run on.
static inline uint64_t acs_relro_page_size(const struct acs_link_line *line) {
  const uint64_t largest = 65536;
  return line->max_page_size != 0 && line->max_page_size < largest ? line->max_page_size : largest;
}

// The runtime needs the C library, so such a program takes only what it refers to.
static inline bool acs_is_freestanding(const struct acs_link_plan *plan) {
  return plan->output == ACS_OUTPUT_PROGRAM && plan->is_static && !plan->has_libc;
}

#endif
