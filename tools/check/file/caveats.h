// What weakens a file in ways that no one function shows.
#ifndef ACS_CHECK_CAVEATS_H
#define ACS_CHECK_CAVEATS_H

#include "elf/eh_frame.h"
#include "elf/table.h"
#include "file/linkage.h"

enum acs_bti {
  ACS_BTI_OFF,
  ACS_BTI_LOST, // its own code has landing pads, but some other input of the link was not marked
  ACS_BTI_ON
};

// For linked files.
enum acs_bti acs_judge_bti(const struct acs_image *image, const struct acs_linkage *linkage,
                           const struct acs_table *table);

// Whether any of its code jumps by -facs-longjmp=bound, whatever the process's policy.
bool acs_makes_bound_jumps(const struct acs_image *image, const struct acs_linkage *linkage,
                           const struct acs_table *table);

// Whether a dynamically linked file unwinds with a copy of its own, and does not export it.
bool acs_has_private_unwinder(const struct acs_image *image, const struct acs_linkage *linkage);

// Whether a tool has rewritten the code since the link. The runtime refuses to load such a file.
bool acs_is_table_stale(const struct acs_image *image, const struct acs_table *table);

// The functions, by symbols and .eh_frame, that lie in data. The caller frees `items`.
acs_ranges acs_find_code_in_data(const struct acs_image *image);

#endif
