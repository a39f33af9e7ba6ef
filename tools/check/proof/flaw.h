// What can be wrong with a function that the frame table lists.
#ifndef ACS_CHECK_FLAW_H
#define ACS_CHECK_FLAW_H

#include <stdint.h>

enum acs_flaw {
  // In the code.
  ACS_FLAW_NO_PROLOGUE,
  ACS_FLAW_WRITES_X28,
  ACS_FLAW_UNVERIFIED_EXIT,
  ACS_FLAW_UNLINKED_CALL,
  ACS_FLAW_WRONG_HANDLER,
  ACS_FLAW_MASK_KEPT,
  ACS_FLAW_UNDECODABLE,
  ACS_FLAW_UNREACHED,
  // Between the table and the code.
  ACS_FLAW_WRONG_SLOT,
  ACS_FLAW_WRONG_FRAME_SIZE,
  ACS_FLAW_WRONG_ROW,
  // In the table.
  ACS_FLAW_UNSORTED,
  ACS_FLAW_OVERLAPS,
  ACS_FLAW_BAD_RANGE,
  ACS_FLAW_BAD_LAYOUT,
  ACS_FLAW_BAD_LSDA,
  ACS_FLAW_WRITABLE,
  ACS_FLAW_COUNT
};

// The flaws of one function, each with the first offset at which it shows.
struct acs_flaws {
  uint32_t found;
  uint32_t offsets[ACS_FLAW_COUNT];
};

static inline void acs_note_flaw(struct acs_flaws *flaws, enum acs_flaw flaw, uint64_t offset) {
  if ((flaws->found >> flaw & 1) == 0)
    flaws->offsets[flaw] = (uint32_t)offset;
  flaws->found |= UINT32_C(1) << flaw;
}

#endif
