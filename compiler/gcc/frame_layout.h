// Has GCC lay out frames that the table can describe.
#ifndef ACS_GCC_FRAME_LAYOUT_H
#define ACS_GCC_FRAME_LAYOUT_H

#include "internals.h"

namespace acs {

void hook_frame_layout();

// What follows holds once the current function's frame is laid out.

bool is_saved(unsigned regno);

// From the CFA to the slot of a saved register: a negative number.
poly_int64 save_offset(unsigned regno);

// One of ACS_LINK_*.
uint8_t link_kind();

// Whether SP is the same distance from the CFA throughout the body.
bool has_fixed_size();

} // namespace acs

#endif
