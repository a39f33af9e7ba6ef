/* Where the engine will read when it steps a frame, found out without letting it near the stack. */
#ifndef ACS_FRAME_RULES_H
#define ACS_FRAME_RULES_H

#include "foreign/engine.h"

struct acs_rules {
  unsigned base; /* ACS_SP or ACS_FP */
  uint64_t cfa_offset;
  /* By DWARF number, from the CFA; 0 for a register that is not saved. */
  int32_t slots[96];
};

/* At least the distance from the frame's base to its CFA, anywhere in the function. Cheap. */
uint64_t acs_largest_frame(const unw_proc_info_t *info);

/* Exact, but maps memory and runs the engine twice. `pc` is as the engine takes it. */
bool acs_find_rules(uint64_t pc, const unw_proc_info_t *info, struct acs_rules *rules);

#endif
