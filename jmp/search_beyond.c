/* longjmp's search has really met a signal frame or an uninstrumented one, so from here it may
 * trust memory as far as that frame's own return would. */
#include "foreign/describe.h"
#include "library_cleanups.h"
#include "report.h"
#include "search.h"
#include "seeding/alias.h"
#include "walk/cursor_step.h"
#include "walk/strict.h"
#include "walk/trace.h"

struct search {
  struct acs_buffer *buffer;
  struct acs_cursor *cursor;
  struct acs_target target;
  struct acs_progress progress;
  acs_cleanup *kept;        /* the newest of glibc's cleanups that lies beyond the frames seen */
  bool may_switch;          /* see is_between_foreign_frames */
  bool old_stack_is_hidden; /* by a switch of contexts that a signal has interrupted */
  bool has_reported;        /* -facs-report-only: one report for a run of foreign frames */
};

/* Nothing can be known of the frames beyond, so the seal has to do. */
static enum acs_outcome fall_back(const struct search *search) {
  return search->buffer->stamp == acs_own_stamp() ? ACS_FOUND : ACS_NOT_LIVE;
}

ACS_INLINE enum acs_outcome outcome_of(const struct search *search, enum acs_step status) {
  if (acs_likely(status == ACS_STEP_DONE))
    return ACS_GO_ON;
  if (search->progress.has_passed || status == ACS_STEP_END)
    return ACS_NOT_LIVE;
  if (status == ACS_STEP_NO_INFO)
    return fall_back(search);
  /* Above a coroutine's first frame, anything may lie. */
  if (!search->may_switch || !acs_is_out_of_reach(search->target))
    acs_report_broken_search(search->buffer, status, search->cursor);
  return ACS_NOT_LIVE;
}

ACS_INLINE enum acs_outcome search_table_frame(struct search *search,
                                               const struct acs_entry *entry) {
  struct acs_cursor *cursor = search->cursor;
  const uint64_t live_token = acs_token_now(search->target.token);
  search->has_reported = false;
  if (cursor->foreign_floor != 0 && cursor->regs.x[ACS_TOKEN] != live_token &&
      acs_entry_holds(entry, search->target.pc - 1))
    acs_find_saved_token(cursor, entry);
  const enum acs_outcome outcome = acs_judge_frame(acs_assume_frame(cursor), entry, search->buffer,
                                                   search->target, live_token, cursor);
  return outcome != ACS_GO_ON ? outcome : outcome_of(search, acs_step_entry(cursor, entry));
}

/* An uninstrumented caller of setjmp has no token. It is known by its SP, or after an alloca by its
 * code and its place. Not always by its code, since g++ splits functions in two. */
ACS_INLINE enum acs_outcome search_foreign_frame(struct search *search) {
  struct acs_cursor *cursor = search->cursor;
  const struct acs_target target = search->target;
  union acs_foreign *foreign = acs_foreign_behind(cursor);
  const uint64_t still_open = foreign->digest;
  acs_describe_foreign(cursor->site, &cursor->regs, foreign, still_open);
  const bool is_function = acs_is_uninstrumented(foreign);
  if (acs_strict_refuses(foreign, false) ||
      (foreign->layout.link == ACS_FOREIGN_NO_INFO && acs_policy_has(ACS_POLICY_STRICT))) {
    if (search->progress.has_passed && !acs_only_reports())
      return ACS_NOT_LIVE;
    if (!search->progress.has_passed && !(search->has_reported && acs_only_reports()))
      acs_refuse_or_report(ACS_UNINSTRUMENTED_FRAME, cursor->depth, cursor->site,
                           ACS_CURE_NOT_STRICT);
    search->has_reported = true;
  }
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const bool in_code = target.pc - 1 - foreign->start < foreign->size;
  const bool has_its_fp = (foreign->layout.flags & ACS_FRAME_FROM_FP) != 0 &&
                          cursor->regs.x[ACS_FP] == search->buffer->fp;
  const enum acs_step status = acs_step_described(cursor, foreign);
  if (status != ACS_STEP_DONE)
    return outcome_of(search, status);

  const uint64_t cfa = cursor->regs.x[ACS_SP];
  if (is_function && (sp == target.sp || (in_code && (sp < target.sp || has_its_fp))) &&
      target.sp < cfa && acs_find_entry(target.pc - 1) == NULL) {
    search->kept = acs_first_cleanup_outside(search->kept, sp, target.sp);
    return ACS_FOUND;
  }
  if (!acs_is_interrupted(cursor->site))
    search->kept = acs_first_cleanup_outside(search->kept, sp, cfa);
  if ((cursor->flags & ACS_CURSOR_LEFT_STACK) != 0) {
    search->old_stack_is_hidden |= sp <= target.sp && !search->progress.has_passed;
    cursor->flags &= (uint8_t)~ACS_CURSOR_LEFT_STACK;
  }
  return ACS_GO_ON;
}

/* Uninstrumented code that switches between stacks of its own, as coroutine libraries do, gives an
 * adversary nothing that its own return would not. */
static bool is_between_foreign_frames(const struct search *search) {
  return !acs_policy_has(ACS_POLICY_STRICT) &&
         acs_find_entry(search->cursor->reached_site) == NULL &&
         acs_find_entry(search->target.pc - 1) == NULL;
}

/* One address is on the thread's own stack, and the other further from it than it could reach. That
 * saves each switch a search. */
static bool is_plainly_another_stack(uint64_t sp, uint64_t target) {
  const uint64_t far = UINT64_C(1) << 30;
  if (acs_thread_stack_size != 0)
    return acs_known_top(sp) != acs_known_top(target);
  return acs_known_top(sp) != acs_known_top(target) &&
         (sp > target ? sp - target : target - sp) > far;
}

uint64_t acs_search_beyond_table(struct acs_buffer *buffer, struct acs_cursor *cursor,
                                 struct acs_progress progress) {
  acs_cleanup *const newest = acs_newest_cleanup();
  struct search search = {buffer, cursor, acs_claimed_target(buffer), progress, newest, false,
                          false,  false};
  const uint64_t sp = cursor->regs.x[ACS_SP];
  search.may_switch = cursor->depth == 0 && is_between_foreign_frames(&search);
  if (search.may_switch && is_plainly_another_stack(sp, search.target.sp))
    return acs_clean_up_for_bound_jump(buffer, sp);

  enum acs_outcome outcome = ACS_GO_ON;
  /* No foreign frame is the target, has a cleanup or is forbidden, so none needs a look. */
  const bool may_skim = !acs_policy_has(ACS_POLICY_STRICT) && search.kept == NULL &&
                        acs_find_entry(search.target.pc - 1) != NULL;
  acs_foreign_behind(cursor)->digest = 0;
  while (outcome == ACS_GO_ON) {
    if (may_skim && !acs_is_interrupted(cursor->site))
      acs_skim_foreign(cursor);
    const struct acs_entry *entry = acs_find_entry(cursor->site);
    acs_note_progress(&search.progress, acs_assume_frame(cursor), search.target);
    outcome = entry != NULL ? search_table_frame(&search, entry) : search_foreign_frame(&search);
  }
  if (outcome == ACS_HALF_WRITTEN)
    acs_complete_setjmp(buffer, cursor);
  if (outcome == ACS_NOT_LIVE && search.old_stack_is_hidden)
    outcome = fall_back(&search);
  if (outcome == ACS_NOT_LIVE && search.may_switch && acs_is_on_another_stack(search.target))
    return acs_clean_up_for_bound_jump(buffer, sp);
  /* The seal is checked again at the landing. A cleanup must not run before a refusal. */
  if (outcome == ACS_NOT_LIVE || (search.kept != newest && !acs_buffer_is_intact(buffer)))
    return acs_report_jump(buffer, cursor->reached_site);
  if (search.kept != newest)
    acs_run_cleanups_until(search.kept);
  return 0;
}
