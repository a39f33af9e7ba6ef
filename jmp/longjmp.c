/* Finds the live activation that a buffer belongs to, in registers for as long as the table goes.
 */
#include "longjmp.h"

#include "half_written.h"
#include "library_cleanups.h"
#include "report.h"
#include "report/last_words.h"
#include "search.h"
#include "seeding/alias.h"
#include "start_up/wrapped.h"

ACS_REGISTERS_ONLY uint64_t acs_jump_on_seal(const struct acs_buffer *buffer, int value) {
  const struct acs_target target = acs_claimed_target(buffer);
  return acs_jump_land(buffer, value, acs_token_now(target.token), target.token, target.sp,
                       target.pc);
}

/* Two functions hand the search back and forth, since one would run out of registers. It has more
 * words than a structure can be passed in. */
typedef uint64_t searcher(struct acs_buffer *buffer, int value, uint64_t site, uint64_t token,
                          uint64_t sp, struct acs_cursor *cursor, struct acs_progress progress);
static ACS_REGISTERS_ONLY searcher search_ordinary_frames, search_unusual_frame;

/* Never tries the step again: that would let a racing thread take back a wrong guess. */
static ACS_REGISTERS_ONLY uint64_t not_stepped(const struct acs_buffer *buffer,
                                               enum acs_step status, uint64_t site, uint64_t sp,
                                               struct acs_cursor *cursor,
                                               struct acs_progress progress) {
  acs_note_progress(&progress, (struct acs_frame){site, 0, sp}, acs_claimed_target(buffer));
  const struct acs_entry *entry = acs_find_entry(site);
  if (progress.has_passed || (entry != NULL && acs_is_planted_return(site, entry)))
    return acs_report_jump(buffer, cursor->reached_site);
  cursor->site = site;
  return acs_report_broken_search(buffer, status, cursor);
}

static ACS_REGISTERS_ONLY uint64_t search_ordinary_frames(struct acs_buffer *buffer, int value,
                                                          uint64_t site, uint64_t token,
                                                          uint64_t sp, struct acs_cursor *cursor,
                                                          struct acs_progress progress) {
  if (acs_is_interrupted(site))
    return search_unusual_frame(buffer, value, site, token, sp, cursor, progress);
  const uint64_t claimed_token = ACS_READ_ONCE(buffer->token);
  const uint64_t live_token = acs_token_now(claimed_token);
  const uint64_t stack_end = cursor->stack.end;
  struct acs_frame frame = {site, token, sp};
  enum acs_step status = ACS_STEP_UNUSUAL;
  uint32_t depth = cursor->depth;
  /* Twice over, the frame need not be moved from one set of registers to another. */
#pragma clang loop unroll_count(2)
  for (struct acs_near near = ACS_NEAR_NOTHING;; ++depth) {
    const struct acs_entry *entry = acs_find_entry_from(frame.site, &near);
    if (acs_unlikely(entry == NULL))
      break;
    if (acs_unlikely(frame.token == live_token)) {
      const struct acs_target target = acs_claimed_target(buffer);
      if (!acs_is_target(frame, entry, target, live_token))
        break;
      return acs_jump_land(buffer, value, live_token, claimed_token, target.sp, target.pc);
    }
    status = acs_step_ordinary(&frame, entry, cursor, stack_end, ACS_RESTORE_FP);
    if (acs_unlikely(status != ACS_STEP_DONE))
      break;
  }
  cursor->depth = depth;
  if (acs_is_tampered(status))
    return not_stepped(buffer, status, frame.site, frame.sp, cursor, progress);
  return search_unusual_frame(buffer, value, frame.site, frame.token, frame.sp, cursor, progress);
}

static ACS_REGISTERS_ONLY uint64_t search_unusual_frame(struct acs_buffer *buffer, int value,
                                                        uint64_t site, uint64_t token, uint64_t sp,
                                                        struct acs_cursor *cursor,
                                                        struct acs_progress progress) {
  struct acs_frame frame = {site, token, sp};
  const struct acs_entry *entry = acs_find_entry(site);
  enum acs_step status = ACS_STEP_NEEDS_RULES;
  if (entry != NULL) {
    const struct acs_target target = acs_claimed_target(buffer);
    const uint64_t live_token = acs_token_now(target.token);
    const enum acs_outcome outcome =
        acs_judge_frame(frame, entry, buffer, target, live_token, cursor);
    if (outcome == ACS_FOUND)
      return acs_jump_land(buffer, value, live_token, target.token, target.sp, target.pc);
    if (outcome == ACS_NOT_LIVE)
      return acs_report_jump(buffer, cursor->reached_site);
    acs_note_progress(&progress, frame, target);
    if (outcome == ACS_GO_ON)
      status = acs_step_table(&frame, entry, cursor);
  }
  if (acs_is_tampered(status))
    return not_stepped(buffer, status, site, sp, cursor, progress);
  if (status == ACS_STEP_DONE) {
    ++cursor->depth;
    return search_ordinary_frames(buffer, value, frame.site, frame.token, frame.sp, cursor,
                                  progress);
  }
  acs_show_frame(cursor, frame);
  return acs_search_beyond_table(buffer, cursor, progress);
}

ACS_REGISTERS_ONLY uint64_t acs_jump_begin(struct acs_buffer *buffer, int value, unsigned method,
                                           uint64_t site, uint64_t token, uint64_t sp,
                                           struct acs_cursor *cursor) {
  if (acs_unlikely(acs_policy_has(ACS_POLICY_ABORT_HANDLER)) &&
      acs_leaves_last_handler(sp, acs_claimed_target(buffer).sp))
    return acs_leave_with_violation(ACS_JUMP_OUT_OF_LAST_HANDLER, 0, site);
  const bool is_as_linked = method <= ACS_JUMP_FORTIFIED;
  if (method == ACS_JUMP_BOUND || (is_as_linked && acs_policy_has(ACS_POLICY_BOUND_LONGJMP)))
    return acs_clean_up_for_bound_jump(buffer, sp);
  if (acs_unlikely(acs_policy_has(ACS_POLICY_LISTS_LIBC | ACS_POLICY_JUMPS_ARE_GLIBCS))) {
#ifndef ACS_STATIC
    /* The buffer may be one of glibc's, which nothing vouches for. So its jump serves for all. */
    if (acs_policy_has(ACS_POLICY_JUMPS_ARE_GLIBCS)) {
      typedef uint64_t jump(struct acs_buffer *, int);
      return ((jump *)(method == ACS_JUMP_FORTIFIED ? acs_definitions.libc_longjmp_chk
                                                    : acs_definitions.libc_siglongjmp))(buffer,
                                                                                        value);
    }
#endif
    if (is_as_linked && acs_may_have_cleanups())
      return acs_clean_up_before_search(buffer, sp);
  }
  acs_start_cursor(cursor);
  cursor->flags = ACS_CURSOR_SKIMMED;
  cursor->reached_site = site;
  if (acs_unlikely(method == ACS_JUMP_WRONG_SEAL))
    return acs_answer_wrong_seal(buffer, site, token, sp, cursor);
  return search_ordinary_frames(buffer, value, site, token, sp, cursor,
                                (struct acs_progress){sp, false});
}
