/* Chooses the way to step a cursor's frame. */
#include "walk/cursor_step.h"

#include "foreign/apply_rules.h"
#include "foreign/describe.h"

ACS_INLINE enum acs_step arrive(struct acs_cursor *cursor, struct acs_frame frame) {
  /* A fiber's first function may have been entered with a null return address. */
  if (acs_unlikely(frame.site == UINT64_MAX))
    return ACS_STEP_END;
  acs_show_frame(cursor, frame);
  ++cursor->depth;
  return ACS_STEP_DONE;
}

/* Gets the registers that skimming left behind, by walking to the same frame again. */
static __attribute__((noinline, cold)) void catch_up(struct acs_cursor *cursor) {
  const struct acs_frame frame = acs_assume_frame(cursor);
  struct acs_cursor whole;
  acs_start_here(&whole);
  cursor->flags = (uint8_t)((cursor->flags & ~ACS_CURSOR_SKIMMED) | ACS_CURSOR_NEVER_SKIM);
  while (whole.site != frame.site || whole.regs.x[ACS_SP] != frame.sp)
    if (acs_step(&whole) != ACS_STEP_DONE)
      return;
  cursor->regs = whole.regs;
  acs_show_frame(cursor, frame);
}

/* An interrupted frame has had all its registers from the kernel. */
ACS_INLINE void need_all_registers(struct acs_cursor *cursor) {
  if ((cursor->flags & ACS_CURSOR_SKIMMED) != 0 && !acs_is_interrupted(cursor->site))
    catch_up(cursor);
}

enum acs_step acs_apply_own_rules(struct acs_cursor *cursor) {
  struct acs_caller caller;
  need_all_registers(cursor);
  const enum acs_step status =
      acs_apply_table_rules(cursor->site, &cursor->regs, cursor->stack, &caller);
  if (status == ACS_STEP_DONE && caller.is_interrupted)
    cursor->flags |= ACS_CURSOR_AFTER_SIGNAL;
  /* The table vouches that this frame has CFI. */
  return status == ACS_STEP_NO_INFO ? ACS_STEP_BROKEN_LINK : status;
}

/* The token of a forged link must never reach memory. */
ACS_REGISTERS_ONLY bool acs_find_saved_token(struct acs_cursor *cursor,
                                             const struct acs_entry *entry) {
  enum { FURTHEST = 1 << 16 };
  const struct acs_frame frame = acs_assume_frame(cursor);
  const struct acs_layout *layout = acs_layout_of(entry);
  const uint64_t floor = cursor->foreign_floor;
  const struct acs_shape shape = acs_shape_of(frame, entry, cursor);
  struct acs_stack stack = cursor->stack;
  if (floor == 0 || shape.needs_rules || !shape.is_linked || layout->link == ACS_LINK_NONE ||
      !acs_slots_are_readable(&stack, layout, shape.cfa))
    return false;
  uint64_t token = acs_read_link(layout, layout->link, shape.cfa).token;
  if (acs_has_nonce(layout->link))
    token = acs_wide(acs_read_slot(shape.cfa, layout->nonce_slot), token);
  uint64_t word = frame.token;
  for (uint64_t at = frame.sp - 8; word != token; at -= 8)
    if (at < floor || frame.sp - at > FURTHEST || !acs_load_word(&stack, at, &word))
      return false;
  cursor->regs.x[ACS_TOKEN] = word;
  return word != frame.token;
}

/* Never tries a link again with the same token: a racing thread could take back a wrong guess. */
enum acs_step acs_step_failed(struct acs_cursor *cursor, const struct acs_entry *entry,
                              enum acs_step status) {
  if (acs_is_planted_return(cursor->site, entry))
    return ACS_STEP_END;
  if (status != ACS_STEP_BROKEN_LINK || !acs_find_saved_token(cursor, entry))
    return status;
  cursor->foreign_floor = 0;
  /* The same detour again is no cycle. */
  if (cursor->detour == acs_identity_of(acs_assume_frame(cursor)))
    cursor->detour_bits = 0;
  return acs_step_entry(cursor, entry);
}

static __attribute__((noinline)) enum acs_step step_unusual(struct acs_cursor *cursor,
                                                            const struct acs_entry *entry) {
  struct acs_frame frame = acs_assume_frame(cursor);
  if (acs_is_planted_return(frame.site, entry))
    return ACS_STEP_END;
  cursor->flags &= (uint8_t)~ACS_CURSOR_AFTER_SIGNAL;
  enum acs_step status = acs_step_table(&frame, entry, cursor);
  if (status == ACS_STEP_NEEDS_RULES) {
    status = acs_apply_own_rules(cursor);
    if (status == ACS_STEP_DONE)
      status = acs_step_located(&frame, entry, acs_assume_located(cursor), cursor);
  }
  if (status == ACS_STEP_DONE) {
    cursor->foreign_floor = 0;
    return arrive(cursor, frame);
  }
  acs_show_frame(cursor, frame);
  return acs_step_failed(cursor, entry, status);
}

ACS_INLINE enum acs_step step_entry(struct acs_cursor *cursor, const struct acs_entry *entry) {
  struct acs_frame frame = acs_assume_frame(cursor);
  const enum acs_step status =
      acs_is_interrupted(frame.site)
          ? ACS_STEP_UNUSUAL
          : acs_step_ordinary(&frame, entry, cursor, cursor->stack.end, ACS_RESTORE_ALL);
  if (acs_unlikely(status == ACS_STEP_UNUSUAL))
    return step_unusual(cursor, entry);
  if (acs_unlikely(status != ACS_STEP_DONE))
    return acs_step_failed(cursor, entry, status);
  cursor->foreign_floor = 0;
  return arrive(cursor, frame);
}

enum acs_step acs_step_entry(struct acs_cursor *cursor, const struct acs_entry *entry) {
  return step_entry(cursor, entry);
}

static __attribute__((noinline)) enum acs_step step_signal(struct acs_cursor *cursor) {
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const ucontext_t *context = acs_context_at(sp);
  if (!acs_stack_holds(&cursor->stack, (uint64_t)context, (uint64_t)context + ACS_CONTEXT_EXTENT))
    return ACS_STEP_WILD;
  struct acs_frame frame = {context->uc_mcontext.pc & ~UINT64_C(3), cursor->regs.x[ACS_TOKEN],
                            context->uc_mcontext.sp};
  /* An uninstrumented handler may have lost x28, and has not vouched for it. */
  if (cursor->foreign_floor != sp)
    frame.token = context->uc_mcontext.regs[ACS_TOKEN];
  if (!acs_makes_progress(cursor, acs_assume_frame(cursor), frame.sp))
    return ACS_STEP_WILD;
  acs_load_context(&cursor->regs, context);
  cursor->foreign_floor = 0;
  cursor->flags &= (uint8_t)~ACS_CURSOR_SKIMMED;
  return arrive(cursor, frame);
}

static __attribute__((noinline)) enum acs_step step_by_rules(struct acs_cursor *cursor) {
  const struct acs_frame callee = acs_assume_frame(cursor);
  struct acs_caller caller;
  need_all_registers(cursor);
  const enum acs_step status = acs_apply_rules(callee.site, &cursor->regs, cursor->stack, &caller);
  if (status != ACS_STEP_DONE)
    return status;
  struct acs_frame frame = acs_assume_frame(cursor);
  frame.site = cursor->regs.pc - !caller.is_interrupted;
  if (!acs_makes_progress(cursor, callee, frame.sp)) {
    acs_show_frame(cursor, callee);
    return ACS_STEP_WILD;
  }
  if (caller.has_own_token)
    cursor->foreign_floor = caller.is_interrupted ? 0 : frame.sp;
  if (caller.is_new_context && frame.sp != callee.sp)
    cursor->flags |= ACS_CURSOR_LEFT_STACK;
  return arrive(cursor, frame);
}

enum acs_step acs_step_described(struct acs_cursor *cursor, const union acs_foreign *foreign) {
  acs_leave_table(cursor, cursor->regs.x[ACS_SP]);
  if (acs_likely(acs_has_plain_layout(foreign))) {
    if (acs_unlikely((foreign->layout.flags & ACS_FOREIGN_UNUSUAL) != 0) &&
        (foreign->layout.return_slot == 0 || (foreign->base != ACS_SP && foreign->base != ACS_FP)))
      need_all_registers(cursor);
    struct acs_frame frame = acs_assume_frame(cursor);
    const enum acs_step status = acs_step_foreign(&frame, foreign, cursor, ACS_RESTORE_ALL);
    return status == ACS_STEP_DONE ? arrive(cursor, frame) : status;
  }
  switch (foreign->layout.link) {
  case ACS_FOREIGN_RULES:
    return step_by_rules(cursor);
  case ACS_FOREIGN_SIGNAL:
    return step_signal(cursor);
  case ACS_FOREIGN_LAST:
  case ACS_FOREIGN_END:
    return ACS_STEP_END;
  case ACS_FOREIGN_NO_INFO:
    return ACS_STEP_NO_INFO;
  default:
    return ACS_STEP_WILD;
  }
}

void acs_describe_frame(struct acs_cursor *cursor, union acs_foreign *foreign) {
  acs_describe_foreign(cursor->site, &cursor->regs, foreign, 0);
  cursor->function = acs_function_of_foreign(foreign);
}

static __attribute__((noinline)) enum acs_step step_foreign(struct acs_cursor *cursor) {
  union acs_foreign foreign;
  acs_describe_foreign(cursor->site, &cursor->regs, &foreign, 0);
  return acs_step_described(cursor, &foreign);
}

enum acs_step acs_step(struct acs_cursor *cursor) {
  const struct acs_entry *entry = acs_find_entry(cursor->site);
  return entry != NULL ? step_entry(cursor, entry) : step_foreign(cursor);
}
