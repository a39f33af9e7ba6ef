/* Finds the live activation that a buffer belongs to. */
#include "longjmp.h"

#include "foreign/foreign.h"
#include "library_cleanups.h"

enum outcome { STEPPED, FOUND, NOT_LIVE, LEFT_TABLE, HALF_WRITTEN, TAMPERED };

struct search {
  struct acs_frame frame;
  /* The lowest SP that the search has had on the stack that it is on now. */
  uint64_t floor;
  enum acs_step status;
};

ACS_INLINE bool is_between(uint64_t site, const char *begin, const char *end) {
  return site - (uint64_t)begin < (uint64_t)end - (uint64_t)begin;
}

ACS_INLINE bool is_filling_with_mask(uint64_t site) {
  return is_between(site, acs_filling_with_mask, acs_filling_with_mask_end);
}

ACS_INLINE bool has_passed(const struct search *search, struct acs_target target) {
  return search->floor <= target.sp && target.sp < search->frame.sp;
}

/* Only one activation ever holds the token, thanks to its nonce. */
ACS_INLINE bool is_target(struct acs_frame frame, const struct acs_entry *entry,
                          struct acs_target target, uint64_t live_token) {
  return acs_unlikely(frame.token == live_token) && acs_entry_holds(entry, target.pc - 1) &&
         frame.sp <= target.sp;
}

/* Looks at one frame, and steps past it if the table can. */
ACS_INLINE enum outcome search_frame(struct search *search, const struct acs_buffer *buffer,
                                     struct acs_target target, uint64_t live_token,
                                     struct acs_cursor *cursor) {
  const uint64_t site = search->frame.site;
  if (acs_is_interrupted(site))
    search->floor = search->frame.sp;
  if (has_passed(search, target))
    return NOT_LIVE;
  const struct acs_entry *entry = acs_find_entry(site);
  if (entry == NULL)
    return LEFT_TABLE;
  if (acs_is_interrupted(site) && cursor->regs.x[0] == (uint64_t)buffer &&
      (is_between(site, acs_filling, acs_filling_end) || is_filling_with_mask(site)))
    return HALF_WRITTEN;
  if (is_target(search->frame, entry, target, live_token))
    return FOUND;
  if ((acs_layout_of(entry)->flags & ACS_FRAME_ROOT) != 0 || acs_is_planted_return(site, entry))
    return NOT_LIVE;
  search->status = acs_step_table(&search->frame, entry, cursor);
  if (search->status != ACS_STEP_DONE)
    return search->status == ACS_STEP_NEEDS_DWARF ? LEFT_TABLE : TAMPERED;
  ++cursor->depth;
  return STEPPED;
}

/* A signal has interrupted setjmp on this very buffer, and the handler jumps to it. glibc's would
 * hold good values all the while, so ours completes the call from the interrupted registers. */
static void complete_setjmp(struct acs_buffer *buffer, const struct acs_cursor *cursor) {
  const uint64_t *x = cursor->regs.x;
  __builtin_memcpy(buffer->x19_to_x27, &x[19], sizeof buffer->x19_to_x27);
  __builtin_memcpy(buffer->d8_to_d15, &cursor->regs.d[8], sizeof buffer->d8_to_d15);
  buffer->token = x[ACS_TOKEN];
  buffer->fp = x[ACS_FP];
  buffer->guarded_pc = acs_guard(x[ACS_LR]);
  buffer->stamp = acs_own_stamp();
  buffer->guarded_sp = acs_guard(x[ACS_SP]);
  buffer->seal = is_filling_with_mask(cursor->site);
  if (buffer->seal != 0)
    buffer->mask = x[1];
  buffer->seal = acs_buffer_seal(buffer);
}

/* An uninstrumented caller of setjmp has no token. It is known by its SP, or after an alloca by
 * its code. Not always by its code, since g++ splits functions in two. */
static bool may_be_target(const struct acs_cursor *cursor, struct acs_target target) {
  const struct acs_function *code = &cursor->function;
  return acs_find_entry(target.pc - 1) == NULL &&
         (cursor->regs.x[ACS_SP] == target.sp ||
          target.pc - 1 - code->start < code->end - code->start);
}

/* Takes one step that the table cannot. */
static enum outcome step_outside(struct search *search, const struct acs_buffer *buffer,
                                 struct acs_target target, struct acs_cursor *cursor) {
  const uint64_t sp = search->frame.sp;
  bool candidate = false;
  if (acs_find_entry(cursor->site) != NULL) {
    search->status = acs_step(cursor);
  } else {
    const enum acs_foreign kind = acs_describe_foreign(cursor);
    if ((kind == ACS_FOREIGN_DWARF || kind == ACS_FOREIGN_NO_INFO) &&
        acs_policy_has(ACS_POLICY_STRICT))
      __acs_violation(ACS_UNINSTRUMENTED_FRAME, cursor->depth, cursor->site);
    candidate = kind == ACS_FOREIGN_DWARF && may_be_target(cursor, target);
    search->status = acs_step_foreign(cursor, kind);
  }
  /* Nothing can be known of the frames beyond, so the seal has to do. */
  if (search->status == ACS_STEP_NO_INFO)
    return buffer->stamp == acs_own_stamp() ? FOUND : NOT_LIVE;
  if (search->status != ACS_STEP_DONE)
    return acs_is_tampered(search->status) ? TAMPERED : NOT_LIVE;
  search->frame = acs_assume_frame(cursor);
  return candidate && sp <= target.sp && target.sp < search->frame.sp ? FOUND : STEPPED;
}

/* The search has really met a signal frame or an uninstrumented one, so from here it may trust
 * memory as far as that frame's own return would. Returns only if the jump may go ahead. */
static __attribute__((noinline)) uint64_t search_beyond_table(struct acs_buffer *buffer,
                                                              struct acs_cursor *cursor,
                                                              uint64_t floor,
                                                              enum outcome outcome) {
  const struct acs_target target = acs_claimed_target(buffer);
  struct search search = {acs_assume_frame(cursor), floor, ACS_STEP_DONE};
  acs_cleanup *kept = acs_newest_cleanup();
  while (outcome == LEFT_TABLE) {
    const uint64_t sp = search.frame.sp;
    outcome = step_outside(&search, buffer, target, cursor);
    if (outcome == FOUND || !acs_is_interrupted(search.frame.site))
      kept = acs_first_cleanup_outside(kept, sp, outcome == FOUND ? target.sp : search.frame.sp);
    while (outcome == STEPPED)
      outcome = search_frame(&search, buffer, target, acs_token_now(target.token), cursor);
    acs_show_frame(cursor, search.frame);
  }
  if (outcome == TAMPERED)
    __acs_violation(acs_violation_for(search.status), cursor->depth, cursor->site);
  if (outcome == HALF_WRITTEN)
    complete_setjmp(buffer, cursor);
  if (outcome == NOT_LIVE || !acs_buffer_is_intact(buffer))
    return acs_report_jump(buffer, cursor->reached_site);
  acs_run_cleanups_until(kept);
  return 0;
}

ACS_REGISTERS_ONLY uint64_t acs_jump_on_seal(const struct acs_buffer *buffer, int value) {
  const struct acs_target target = acs_claimed_target(buffer);
  return acs_jump_land(buffer, value, acs_token_now(target.token), target.token, target.sp,
                       target.pc);
}

#define SEARCH                                                                                     \
  struct acs_buffer *buffer, int value, uint64_t floor, uint64_t site, uint64_t token,             \
      uint64_t sp, struct acs_cursor *cursor
#define SEARCH_AT(floor, frame)                                                                    \
  buffer, value, floor, (frame).site, (frame).token, (frame).sp, cursor

static uint64_t search_ordinary(SEARCH);

static ACS_REGISTERS_ONLY uint64_t search_unusual(SEARCH) {
  const struct acs_target target = acs_claimed_target(buffer);
  const uint64_t live_token = acs_token_now(target.token);
  struct search search = {{site, token, sp}, floor, ACS_STEP_DONE};
  const enum outcome outcome = search_frame(&search, buffer, target, live_token, cursor);
  if (outcome == STEPPED)
    return search_ordinary(SEARCH_AT(search.floor, search.frame));
  if (outcome == FOUND)
    return acs_jump_land(buffer, value, live_token, target.token, target.sp, target.pc);
  if (outcome == TAMPERED)
    return acs_leave_with_violation(acs_violation_for(search.status), cursor->depth, site);
  if (outcome == NOT_LIVE)
    return acs_report_jump(buffer, cursor->reached_site);
  acs_show_frame(cursor, search.frame);
  return search_beyond_table(buffer, cursor, search.floor, outcome);
}

/* Never tries the step again: that would let a racing thread take back a wrong guess. */
static ACS_REGISTERS_ONLY uint64_t not_stepped(const struct acs_buffer *buffer, uint64_t site,
                                               const struct acs_entry *entry, enum acs_step status,
                                               const struct acs_cursor *cursor) {
  if (acs_is_planted_return(site, entry))
    return acs_report_jump(buffer, cursor->reached_site);
  return acs_leave_with_violation(acs_violation_for(status), cursor->depth, site);
}

static ACS_REGISTERS_ONLY uint64_t search_ordinary(SEARCH) {
  const struct acs_target target = acs_claimed_target(buffer);
  const uint64_t live_token = acs_token_now(target.token);
  const struct acs_module *recent = &acs_no_module;
  for (struct acs_frame frame = {site, token, sp};; ++cursor->depth) {
    const struct acs_entry *entry = acs_find_entry_near(frame.site, &recent);
    if (entry == NULL || !acs_is_ordinary(frame, entry))
      return search_unusual(SEARCH_AT(floor, frame));
    if (is_target(frame, entry, target, live_token))
      return acs_jump_land(buffer, value, live_token, target.token, target.sp, target.pc);
    const enum acs_step status = acs_step_ordinary(&frame, entry, cursor);
    if (acs_unlikely(status != ACS_STEP_DONE))
      return not_stepped(buffer, frame.site, entry, status, cursor);
  }
}

ACS_REGISTERS_ONLY uint64_t acs_jump_begin(struct acs_buffer *buffer, int value, unsigned method,
                                           uint64_t site, uint64_t token, uint64_t sp,
                                           struct acs_cursor *cursor) {
  if (method == ACS_JUMP_BOUND ||
      (method == ACS_JUMP_AS_LINKED && acs_policy_has(ACS_POLICY_BOUND_LONGJMP)))
    return acs_clean_up_for_bound_jump(buffer, sp);
  acs_start_cursor(cursor, acs_engine_behind(cursor));
  cursor->reached_site = site;
  return search_ordinary(buffer, value, sp, site, token, sp, cursor);
}
