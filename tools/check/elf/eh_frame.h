// Takes the extents of functions from .eh_frame, which a stripped file still has.
#ifndef ACS_CHECK_EH_FRAME_H
#define ACS_CHECK_EH_FRAME_H

#include "elf/image.h"

typedef ACS_ARRAY(struct acs_range) acs_ranges;

// Skips what it cannot read: code without an extent is examined all the same.
void acs_read_eh_frame(const struct acs_image *image, acs_ranges *functions);

// Where PT_GNU_EH_FRAME says that .eh_frame starts, or 0.
uint64_t acs_find_eh_frame(const struct acs_image *image);

#endif
