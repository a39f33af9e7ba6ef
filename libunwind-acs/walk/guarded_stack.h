/* Arm's guarded control stack. Where it is on, each call pushes a record of its return address,
 * which no store can change, and each return must match the newest. A signal pushes a marker and
 * then a record for its handler. So a landing has to pop the records of the frames that it leaves.
 */
#ifndef ACS_GUARDED_STACK_H
#define ACS_GUARDED_STACK_H

#include "base/internal.h"

/* The instruction is a hint, which leaves the bit set on a CPU that does not know it. */
ACS_INLINE bool acs_stack_is_guarded(void) {
  register uint64_t is_off __asm__("x16") = 1;
  __asm__ volatile("hint #40 /* chkfeat */" : "+r"(is_off));
  return is_off == 0;
}

/* For a pinned call from the walk. Follows the stack and the records side by side, for `depth`
 * frames above acs_walk's caller, and returns the record or the marker that leads into the last
 * one. Any return address on the way that is not its record's is a violation. */
const uint64_t *acs_find_record(uint64_t depth);

#endif
