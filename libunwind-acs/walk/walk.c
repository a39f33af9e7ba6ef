/* The walk's loop: find the frame, visit it, step to its caller. docs/architecture.md draws it. */
#include "walk/walk.h"

#include "foreign/describe.h"
#include "walk/fixed_cfa.h"
#include "walk/guarded_stack.h"
#include "walk/memory_tags.h"
#include "walk/protocol.h"
#include "walk/resume.h"
#include "walk/strict.h"

/* Tokens are unique, so all threads can share this. */
enum { REMEMBERED_EXITS = 64 };
static struct {
  uint64_t count;
  uint64_t tokens[REMEMBERED_EXITS];
} exits;

bool acs_was_left_by_exception(uint64_t token) {
  for (size_t index = 0; index < REMEMBERED_EXITS; ++index)
    if (exits.tokens[index] == token)
      return true;
  return false;
}

/* A search only takes note: it may yet find no handler, and then no frame is crossed. */
ACS_INLINE void apply_strict_policy(struct acs_walk *walk) {
  struct acs_cursor *cursor = walk->cursor;
  if (!acs_strict_refuses(acs_foreign_of(walk), acs_purpose(walk) == ACS_WALK_FORCED))
    return;
  if (acs_purpose(walk) != ACS_WALK_SEARCH) {
    /* One report for a run of such frames. */
    if (acs_only_reports() && (walk->state & ACS_WALK_AFTER_FOREIGN) != 0)
      return;
    ACS_CALL(walk, acs_refuse_or_report, ACS_UNINSTRUMENTED_FRAME, cursor->depth, walk->frame.site,
             ACS_CURE_NOT_STRICT);
    return;
  }
  walk->state |= ACS_WALK_PASSED_WORK;
  if (cursor->foreign_site == 0) {
    cursor->foreign_site = walk->frame.site;
    cursor->foreign_depth = cursor->depth;
  }
}

/* The walk has really met a frame outside the table, so from here it believes what that frame's own
 * return would. Returns false if there is no frame to visit. */
ACS_INLINE bool describe_foreign(struct acs_walk *walk) {
  const uint64_t still_open = acs_foreign_of(walk)->digest;
  if (!acs_describe_quickly(walk->frame.site, acs_foreign_of(walk), still_open))
    ACS_CALL(walk, acs_describe_foreign, walk->frame.site, (uint64_t)&walk->cursor->regs,
             (uint64_t)acs_foreign_of(walk), still_open);
  walk->cursor->function = acs_function_of_foreign(acs_foreign_of(walk));
  apply_strict_policy(walk);
  return acs_foreign_of(walk)->layout.link < ACS_FOREIGN_END;
}

/* The token has come through a foreign frame, and may be landed with before it is verified. */
ACS_INLINE void return_to_table(struct acs_walk *walk) {
  const struct acs_layout *layout = acs_layout_of(walk->entry);
  const struct acs_frame frame = walk->frame;
  const uint64_t cfa = frame.sp + layout->frame_size;
  if (acs_is_interrupted(frame.site) || acs_plain_link_of(layout) != ACS_LINK_WIDE ||
      cfa >= walk->cursor->stack.end ||
      acs_read_link(layout, ACS_LINK_WIDE, cfa).token != frame.token) {
    ACS_CALL(walk, acs_find_saved_token, (uint64_t)walk->cursor, (uint64_t)walk->entry);
    walk->frame.token = walk->cursor->regs.x[ACS_TOKEN];
  }
  walk->cursor->foreign_floor = 0;
  walk->state &= ~(unsigned)ACS_WALK_AFTER_FOREIGN;
}

ACS_INLINE enum acs_step step_foreign(struct acs_walk *walk) {
  enum acs_step status = ACS_STEP_DONE;
  if (acs_likely(acs_has_plain_layout(acs_foreign_of(walk)))) {
    acs_leave_table(walk->cursor, walk->frame.sp);
    status = acs_step_foreign(&walk->frame, acs_foreign_of(walk), walk->cursor, ACS_RESTORE_ALL);
  } else {
    status = (enum acs_step)ACS_CALL(walk, acs_step_described, (uint64_t)walk->cursor,
                                     (uint64_t)acs_foreign_of(walk));
    walk->frame = acs_assume_frame(walk->cursor);
    walk->cursor->depth -= status == ACS_STEP_DONE; /* the loop counts it */
  }
  if (walk->cursor->foreign_floor != 0)
    walk->state |= ACS_WALK_AFTER_FOREIGN;
  return status;
}

/* The rules work in memory, so they are not believed about a CFA that facts can give. */
ACS_INLINE enum acs_step step_by_own_rules(struct acs_walk *walk) {
  walk->kept =
      ACS_CALL(walk, acs_fixed_cfa, walk->frame.site, walk->frame.sp, walk->cursor->regs.vg);
  const enum acs_step status =
      (enum acs_step)ACS_CALL(walk, acs_apply_own_rules, (uint64_t)walk->cursor);
  if (status != ACS_STEP_DONE)
    return status;
  const struct acs_located located =
      walk->kept != 0 ? (struct acs_located){walk->kept} : acs_assume_located(walk->cursor);
  return acs_step_located(&walk->frame, walk->entry, located, walk->cursor);
}

ACS_INLINE enum acs_step step_unusual(struct acs_walk *walk) {
  if (acs_is_planted_return(walk->frame.site, walk->entry))
    return ACS_STEP_END;
  if (acs_has_nonce(acs_layout_of(walk->entry)->link))
    exits.tokens[exits.count++ % REMEMBERED_EXITS] = walk->frame.token;
  const enum acs_step status = acs_step_table(&walk->frame, walk->entry, walk->cursor);
  return status == ACS_STEP_NEEDS_RULES ? step_by_own_rules(walk) : status;
}

ACS_INLINE enum acs_step step(struct acs_walk *walk) {
  if (walk->entry == NULL)
    return step_foreign(walk);
  const enum acs_step status = acs_unlikely(acs_is_interrupted(walk->frame.site))
                                   ? ACS_STEP_UNUSUAL
                                   : acs_step_ordinary(&walk->frame, walk->entry, walk->cursor,
                                                       walk->cursor->stack.end, ACS_RESTORE_ALL);
  if (acs_unlikely(status == ACS_STEP_UNUSUAL))
    return step_unusual(walk);
  if (acs_unlikely(status != ACS_STEP_DONE) && acs_is_planted_return(walk->frame.site, walk->entry))
    return ACS_STEP_END;
  return status;
}

/* If so, the loop meets the signal's entry frame again, and its step then lets the edit pass. */
ACS_INLINE bool is_excused(struct acs_walk *walk, enum acs_step status) {
  if (status != ACS_STEP_FORGED_SIGNAL || !acs_only_reports())
    return false;
  walk->cursor->flags |= ACS_CURSOR_REPORTED_EDIT;
  ACS_CALL(walk, acs_refuse_or_report, ACS_FORGED_SIGNAL_FRAME, walk->cursor->depth,
           walk->frame.site, ACS_CURE_NO_SIGNALS);
  --walk->cursor->depth;
  return true;
}

ACS_INLINE _Unwind_Reason_Code end_of_stack(struct acs_walk *walk, enum acs_step status) {
  if (acs_is_tampered(status))
    acs_refuse(walk, acs_violation_for(status));
  if (acs_purpose(walk) == ACS_WALK_RESUME)
    acs_refuse(walk, ACS_RESUME_NOT_LIVE);
  if (acs_purpose(walk) == ACS_WALK_CLEAN_UP ||
      (acs_purpose(walk) == ACS_WALK_FORCED && !acs_stop_lets_pass(walk, _UA_END_OF_STACK)))
    return _URC_FATAL_PHASE2_ERROR;
  return _URC_END_OF_STACK;
}

ACS_INLINE _Unwind_Reason_Code visit_frames(struct acs_walk *walk, struct acs_landing *landing) {
  for (;; ++walk->cursor->depth) {
    walk->entry = acs_find_entry_near(walk->frame.site, &walk->recent);
    if (acs_unlikely(walk->entry != NULL && (walk->state & ACS_WALK_AFTER_FOREIGN) != 0))
      return_to_table(walk);
    if (acs_likely(walk->entry != NULL) || describe_foreign(walk)) {
      const _Unwind_Reason_Code reason = acs_unlikely((walk->state & ACS_WALK_RESUME) != 0)
                                             ? acs_visit_to_resume(walk, landing)
                                             : acs_visit_with_exception(walk, landing);
      if (reason != _URC_CONTINUE_UNWIND)
        return reason;
    }
    if (acs_unlikely((walk->state & ACS_WALK_CLEARS_TAGS) != 0))
      ACS_CALL(walk, acs_clear_frame_tags, (uint64_t)walk->cursor);
    const enum acs_step status = step(walk);
    if (acs_unlikely(status != ACS_STEP_DONE) && !is_excused(walk, status))
      return end_of_stack(walk, status);
  }
}

ACS_INLINE void choose_handler(const struct acs_walk *walk) {
  struct acs_raised raised = acs_unseal_subject(walk);
  /* The second phase would stop there as well, but only after running destructors. */
  if (acs_policy_has(ACS_POLICY_STRICT) && walk->cursor->foreign_site != 0 && !acs_only_reports())
    acs_refuse_at(ACS_UNINSTRUMENTED_FRAME, walk->cursor->foreign_depth,
                  walk->cursor->foreign_site);
  /* The sysroot's libstdc++ seals its own findings, and may make new ones in the second phase. */
  if (acs_unlikely(acs_is_libstdcxx_class(raised.exception_class))) {
    const uint64_t personality = acs_handling_of(walk).personality;
    if (personality != 0 && acs_selector_of(personality) != NULL)
      return;
  }
  raised.handler_frame = acs_identity_of(walk->frame);
  acs_seal_exception(walk->subject, raised, 0);
}

/* The visit is over, so the landing can wait in its pinned values: the target, x0 unless the
 * subject is still needed, and the half of x1 that selects a handler. */
ACS_INLINE const uint64_t *find_record(struct acs_walk *walk, struct acs_landing *landing) {
  walk->cursor->regs.x[0] = landing->x0;
  walk->cursor->regs.x[1] = landing->x1 >> 32 << 32;
  walk->kept = landing->target;
  walk->entry = (const struct acs_entry *)(landing->x1 & UINT32_MAX);
  if (acs_purpose(walk) != ACS_WALK_RESUME)
    walk->subject = (void *)landing->x0;
  const uint64_t record = ACS_CALL(walk, acs_find_record, walk->cursor->depth);
  const uint64_t *x = walk->cursor->regs.x;
  const uint64_t x1 = x[1] >> 32 << 32 | (uint64_t)walk->entry;
  *landing = acs_purpose(walk) == ACS_WALK_RESUME
                 ? (struct acs_landing){x[0], x1, walk->kept, walk->subject}
                 : (struct acs_landing){(uint64_t)walk->subject, x1, walk->kept, walk->cursor};
  return (const uint64_t *)record;
}

ACS_REGISTERS_ONLY uint64_t acs_walk_frames(void *subject, unsigned state, uint64_t unused,
                                            uint64_t site, uint64_t token, uint64_t sp,
                                            struct acs_cursor *cursor) {
  (void)unused;
  struct acs_walk walk = {{site, token, sp}, NULL, state, subject, 0, &acs_no_module, cursor};
  struct acs_landing landing = {0};
  acs_start_cursor(cursor);
  cursor->foreign_site = 0;
  acs_foreign_of(&walk)->digest = 0;
  if (acs_purpose(&walk) == ACS_WALK_CLEAN_UP && acs_unseal_subject(&walk).stop != 0)
    walk.state |= ACS_WALK_FORCED;
  /* A search must leave the frames as they are, so a second phase has to follow it. */
  if (acs_unlikely(acs_may_have_tagged_frames()))
    walk.state |=
        acs_purpose(&walk) == ACS_WALK_SEARCH ? ACS_WALK_PASSED_WORK : ACS_WALK_CLEARS_TAGS;

  const _Unwind_Reason_Code reason = visit_frames(&walk, &landing);
  if (reason == _URC_INSTALL_CONTEXT) {
    const uint64_t *record =
        acs_unlikely(acs_stack_is_guarded()) ? find_record(&walk, &landing) : NULL;
    return acs_walk_land(landing.x0, landing.x1, walk.frame.site, walk.frame.token, walk.frame.sp,
                         landing.target, landing.registers, record);
  }
  if (reason == _URC_HANDLER_FOUND) {
    choose_handler(&walk);
    return (uint64_t)walk.subject;
  }
  if ((walk.state & ACS_WALK_MUST_LAND) == 0)
    return reason;
  return ACS_CALL(&walk, acs_fatal, (uint64_t)"_Unwind_Resume found no frame to continue in");
}

void acs_walk_was_forged(void) {
  __acs_violation(ACS_FORGED_UNWINDER_STATE, 0, (uint64_t)__builtin_return_address(0) - 1);
}
