/* A signal has interrupted setjmp, and the handler jumps to that very buffer. glibc's would hold
 * good values all the while, so ours completes the call from the interrupted registers. */
#ifndef ACS_JMP_HALF_WRITTEN_H
#define ACS_JMP_HALF_WRITTEN_H

#include "buffer.h"
#include "walk/cursor.h"

ACS_INLINE bool acs_is_between(uint64_t site, const char *begin, const char *end) {
  return site - (uint64_t)begin < (uint64_t)end - (uint64_t)begin;
}

ACS_INLINE bool acs_is_filling_with_mask(uint64_t site) {
  return acs_is_between(site, acs_filling_with_mask, acs_filling_with_mask_end);
}

/* Whether the frame at `site` is such a call. */
ACS_INLINE bool acs_is_filling(uint64_t site, const struct acs_cursor *cursor,
                               const struct acs_buffer *buffer) {
  return acs_is_interrupted(site) && cursor->regs.x[0] - (uint64_t)buffer <= ACS_JMP_SEAL &&
         (acs_is_between(site, acs_filling, acs_filling_end) || acs_is_filling_with_mask(site));
}

/* The cursor must be on that frame. */
void acs_complete_setjmp(struct acs_buffer *buffer, const struct acs_cursor *cursor);

/* Completes such a call, from the given frame up, and returns ACS_JUMP_SEARCHING. If there is none,
 * it ends the process. */
uint64_t acs_answer_wrong_seal(struct acs_buffer *buffer, uint64_t site, uint64_t token,
                               uint64_t sp, struct acs_cursor *cursor);

#endif
