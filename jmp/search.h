/* What longjmp's search asks of each frame, in the table and beyond it. */
#ifndef ACS_JMP_SEARCH_H
#define ACS_JMP_SEARCH_H

#include "half_written.h"
#include "walk/step.h"

enum acs_outcome { ACS_GO_ON, ACS_FOUND, ACS_NOT_LIVE, ACS_HALF_WRITTEN };

/* Whether the search has gone by the buffer's SP. The function may be live even so, if it had
 * lowered SP when it called setjmp, but nothing else can be given the benefit of the doubt. */
struct acs_progress {
  uint64_t floor; /* the lowest SP that the search has had on the stack that it is on now */
  bool has_passed;
};

ACS_INLINE void acs_note_progress(struct acs_progress *progress, struct acs_frame frame,
                                  struct acs_target target) {
  if (acs_is_interrupted(frame.site))
    progress->floor = frame.sp;
  progress->has_passed |= progress->floor <= target.sp && target.sp < frame.sp;
}

/* Only one activation ever holds a token with a nonce. */
ACS_INLINE bool acs_is_target(struct acs_frame frame, const struct acs_entry *entry,
                              struct acs_target target, uint64_t live_token) {
  return acs_unlikely(frame.token == live_token) && acs_entry_holds(entry, target.pc - 1) &&
         (frame.sp <= target.sp || acs_has_nonce(acs_layout_of(entry)->link));
}

/* Looks at a frame in the table, before it is stepped. */
ACS_INLINE enum acs_outcome acs_judge_frame(struct acs_frame frame, const struct acs_entry *entry,
                                            const struct acs_buffer *buffer,
                                            struct acs_target target, uint64_t live_token,
                                            const struct acs_cursor *cursor) {
  if (acs_is_filling(frame.site, cursor, buffer))
    return ACS_HALF_WRITTEN;
  if (acs_is_target(frame, entry, target, live_token))
    return ACS_FOUND;
  return (acs_layout_of(entry)->flags & ACS_FRAME_ROOT) != 0 ? ACS_NOT_LIVE : ACS_GO_ON;
}

/* Goes on from the cursor's frame, which the table cannot step, or in which a signal has
 * interrupted setjmp. Returns only if the jump may go ahead. */
uint64_t acs_search_beyond_table(struct acs_buffer *buffer, struct acs_cursor *cursor,
                                 struct acs_progress progress);

#endif
