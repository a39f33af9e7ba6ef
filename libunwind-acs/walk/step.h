/* The verified step, which serves exceptions, longjmp and backtraces. */
#ifndef ACS_STEP_H
#define ACS_STEP_H

#include "base/chain.h"
#include "base/system.h"
#include "base/violation.h"
#include "foreign/signal_frame.h"
#include "table/registry.h"
#include "walk/cursor.h"

enum acs_step {
  ACS_STEP_DONE,
  ACS_STEP_NEEDS_DWARF, /* only LLVM's engine can find this frame's CFA */
  ACS_STEP_END,
  ACS_STEP_NO_INFO,
  /* From here on, the stack has been tampered with. */
  ACS_STEP_BROKEN_LINK,
  ACS_STEP_WILD,
  ACS_STEP_FORGED_SIGNAL
};

ACS_INLINE bool acs_is_tampered(enum acs_step status) { return status >= ACS_STEP_BROKEN_LINK; }

ACS_INLINE enum acs_violation acs_violation_for(enum acs_step status) {
  if (status == ACS_STEP_WILD)
    return ACS_WILD_FRAME;
  return status == ACS_STEP_BROKEN_LINK ? ACS_BROKEN_LINK : ACS_FORGED_SIGNAL_FRAME;
}

/* Whether the stack can be read from `low`, which is at or above SP, up to `high`, a page further
 * at most. Every read of a frame is covered by a call of this. */
ACS_INLINE bool acs_stack_holds(struct acs_cursor *cursor, uint64_t low, uint64_t high) {
  /* Minus one, so that a sum which has wrapped to 0 is not taken for readable. */
  if (acs_likely(high - 1 < cursor->readable_end))
    return low <= high;
  const bool one_page = (low ^ (high - 1)) < ACS_PAGE;
  if (!acs_is_readable(low) || (!one_page && !acs_is_readable(high - 1)))
    return false;
  cursor->readable_end = ((high - 1) | (ACS_PAGE - 1)) + 1;
  return true;
}

/* The next SP is about to be computed from a value that came from memory. If this one is still
 * beyond doubt, the page of the frame just below it is mapped. */
ACS_INLINE void acs_doubt_stack(struct acs_cursor *cursor, uint64_t sp) {
  if (cursor->readable_end == UINT64_MAX)
    cursor->readable_end = ((sp - 1) | (ACS_PAGE - 1)) + 1;
}

/* Not the whole frame: after a stack overflow the part below the slots is unmapped. */
ACS_INLINE bool acs_slots_are_readable(struct acs_cursor *cursor, const struct acs_layout *layout,
                                       uint64_t cfa) {
  if (acs_likely(cfa - 1 < cursor->readable_end))
    return true;
  uint64_t lowest =
      layout->return_slot > layout->link_slot ? layout->return_slot : layout->link_slot;
#pragma clang loop unroll(disable) vectorize(disable)
  for (unsigned index = 0; index < layout->saved_count; ++index)
    if (acs_saved_registers(layout)[index].slot > lowest)
      lowest = acs_saved_registers(layout)[index].slot;
  return acs_stack_holds(cursor, cfa - 8 * lowest, cfa);
}

ACS_INLINE uint64_t *acs_slot(uint64_t cfa, unsigned slot) { return (uint64_t *)cfa - slot; }

ACS_INLINE uint64_t acs_read_slot(uint64_t cfa, unsigned slot) {
  return ACS_READ_ONCE(*acs_slot(cfa, slot));
}

ACS_INLINE void acs_restore_registers(struct acs_cursor *cursor, const struct acs_layout *layout,
                                      uint64_t cfa) {
  const struct acs_saved_register *saved = acs_saved_registers(layout);
#pragma clang loop unroll(disable) vectorize(disable)
  for (unsigned left = layout->saved_count; left != 0; --left, ++saved)
    cursor->regs.by_number[saved->number] = *acs_slot(cfa, saved->slot);
}

/* A walk may leave the upward path this often, for alternate signal stacks and the like. A cycle
 * of forged frames ends here. */
#define ACS_MAX_DETOURS 256

ACS_INLINE bool acs_makes_progress(struct acs_cursor *cursor, uint64_t sp, uint64_t next_sp) {
  return next_sp >> 56 == 0 && (next_sp > sp || ++cursor->detours <= ACS_MAX_DETOURS);
}

/* -facs-signals: the entry frame stands in for the kernel's, whose digest is its nonce. */
ACS_INLINE enum acs_step acs_pop_signal(struct acs_frame *frame, uint64_t cfa, uint64_t digest,
                                        struct acs_cursor *cursor) {
  const ucontext_t *context = acs_context_at(cfa);
  struct acs_frame interrupted;
  if (!acs_stack_holds(cursor, (uint64_t)context, (uint64_t)context + ACS_CONTEXT_EXTENT))
    return ACS_STEP_WILD;
  if (acs_read_interrupted(context, &interrupted) != digest)
    return ACS_STEP_FORGED_SIGNAL;
  if (!acs_makes_progress(cursor, frame->sp, interrupted.sp))
    return ACS_STEP_WILD;
  acs_load_context(cursor, context);
  *frame = interrupted;
  return ACS_STEP_DONE;
}

/* Turns the frame's saved return address and link, which are hints, into its caller. */
ACS_INLINE enum acs_step acs_pop_link(struct acs_frame *frame, const struct acs_layout *layout,
                                      uint64_t cfa, struct acs_cursor *cursor, bool may_be_signal) {
  const unsigned kind = layout->link;
  if (acs_unlikely(kind != ACS_LINK_WIDE) && kind == ACS_LINK_NONE)
    return ACS_STEP_BROKEN_LINK;
  const uint64_t claimed_ret = acs_read_slot(cfa, layout->return_slot);
  const uint64_t claimed_prev = acs_read_slot(cfa, layout->link_slot);
  uint64_t token = acs_link(kind, claimed_ret, claimed_prev);
  if (acs_unlikely(acs_binds_cfa(kind)))
    token = acs_wide(cfa, token);
  if (acs_likely(!acs_has_nonce(kind))) {
    if (acs_unlikely(token != frame->token))
      return ACS_STEP_BROKEN_LINK;
  } else if (token != frame->token || (layout->flags & ACS_FRAME_HANDWRITTEN) == 0) {
    /* Only the runtime's own frames hold the plain link, while their nonce changes. In any other,
     * the nonce could pose as the return address. */
    const uint64_t nonce = acs_read_slot(cfa, layout->nonce_slot);
    if (acs_wide(nonce, token) != frame->token)
      return ACS_STEP_BROKEN_LINK;
    if (may_be_signal && (layout->flags & ACS_FRAME_SIGNAL) != 0)
      return acs_pop_signal(frame, cfa, nonce, cursor);
  }
  *frame = (struct acs_frame){claimed_ret - 1, claimed_prev, cfa};
  return ACS_STEP_DONE;
}

ACS_INLINE enum acs_step acs_pop_frame(struct acs_frame *frame, const struct acs_layout *layout,
                                       uint64_t cfa, struct acs_cursor *cursor,
                                       bool may_be_signal) {
  if (acs_unlikely(!acs_slots_are_readable(cursor, layout, cfa)))
    return ACS_STEP_WILD;
  acs_restore_registers(cursor, layout, cfa);
  return acs_pop_link(frame, layout, cfa, cursor, may_be_signal);
}

ACS_INLINE struct acs_row acs_row_of(const struct acs_entry *entry, uint64_t site) {
  return acs_row_at(acs_layout_of(entry), site - acs_code_of(entry), UINTPTR_MAX);
}

/* An interrupted frame may be anywhere in its function, so its row says what it looks like. */
ACS_INLINE enum acs_step acs_step_interrupted(struct acs_frame *frame,
                                              const struct acs_entry *entry,
                                              struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  const struct acs_row row = acs_row_of(entry, frame->site);
  if ((row.state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_DWARF)
    return ACS_STEP_NEEDS_DWARF;
  const uint64_t base = row.base == ACS_SP ? frame->sp : cursor->regs.x[row.base];
  const uint64_t cfa = base + 16 * (row.state >> ACS_ROW_FLAG_BITS);
  cursor->readable_end = 0;
  if (!acs_makes_progress(cursor, frame->sp, cfa))
    return ACS_STEP_WILD;
  if ((row.state & ACS_ROW_LINKED) != 0)
    return acs_pop_frame(frame, layout, cfa, cursor, true);

  /* In a leaf, a prologue or an epilogue, x28 is the caller's and there is no link to check. */
  uint64_t ret = cursor->regs.x[ACS_LR];
  if ((row.state & ACS_ROW_SAVED) != 0) {
    if (!acs_slots_are_readable(cursor, layout, cfa))
      return ACS_STEP_WILD;
    acs_restore_registers(cursor, layout, cfa);
    if (layout->return_slot != 0 && (layout->flags & ACS_FRAME_LINKS_LATE) == 0)
      ret = acs_read_slot(cfa, layout->return_slot);
  }
  *frame = (struct acs_frame){ret - 1, frame->token, cfa};
  return ACS_STEP_DONE;
}

/* Moves `frame` to its caller and restores the other registers in `cursor`. On any other result
 * than ACS_STEP_DONE, `frame` is unchanged. */
ACS_INLINE enum acs_step acs_step_table(struct acs_frame *frame, const struct acs_entry *entry,
                                        struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  if (acs_is_interrupted(frame->site))
    return acs_step_interrupted(frame, entry, cursor);
  if ((layout->flags & ACS_FRAME_DWARF) != 0)
    return ACS_STEP_NEEDS_DWARF;
  uint64_t cfa = frame->sp + layout->frame_size;
  if ((layout->flags & ACS_FRAME_FROM_FP) != 0) {
    cfa = cursor->regs.x[ACS_FP] + layout->frame_size;
    acs_doubt_stack(cursor, frame->sp);
    if (cfa <= frame->sp || cfa >> 56 != 0)
      return ACS_STEP_WILD;
  }
  return acs_pop_frame(frame, layout, cfa, cursor, true);
}

/* Nearly every frame is. Hot loops take these with acs_step_ordinary and leave the rest to another
 * function, since the whole step would use up their registers. */
ACS_INLINE bool acs_is_ordinary(struct acs_frame frame, const struct acs_entry *entry) {
  const unsigned rare = ACS_FRAME_FROM_FP | ACS_FRAME_DWARF | ACS_FRAME_SIGNAL | ACS_FRAME_ROOT;
  return acs_likely(!acs_is_interrupted(frame.site)) && acs_likely(entry->layout != 0) &&
         acs_likely((acs_layout_of(entry)->flags & rare) == 0);
}

ACS_INLINE enum acs_step acs_step_ordinary(struct acs_frame *frame, const struct acs_entry *entry,
                                           struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  return acs_pop_frame(frame, layout, frame->sp + layout->frame_size, cursor, false);
}

/* Finishes a step that needed DWARF, once the engine has moved `cursor` to the caller. */
ACS_INLINE enum acs_step acs_confirm_dwarf_step(struct acs_frame *frame,
                                                const struct acs_entry *entry,
                                                struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  const struct acs_frame claimed = acs_assume_frame(cursor);
  if (acs_is_interrupted(frame->site) &&
      (acs_row_of(entry, frame->site).state & ACS_ROW_LINKED) == 0) {
    *frame = (struct acs_frame){claimed.site, frame->token, claimed.sp};
    return ACS_STEP_DONE;
  }
  if (claimed.sp <= frame->sp || !acs_slots_are_readable(cursor, layout, claimed.sp))
    return ACS_STEP_WILD;
  return acs_pop_link(frame, layout, claimed.sp, cursor, false);
}

ACS_INLINE bool acs_is_call(uint32_t instruction) {
  return (instruction & 0xfc000000) == 0x94000000 || (instruction & 0xfeff0000) == 0xd63f0000;
}

/* Whoever makes a fiber may give its first function a return address that no call made: the start
 * of some other function. The table then offers the function that happens to lie before that. */
ACS_INLINE bool acs_is_planted_return(uint64_t site, const struct acs_entry *entry) {
  const uint64_t pc = acs_pc_of(site);
  if (acs_likely(acs_is_interrupted(site) || acs_entry_holds(entry, pc)))
    return false;
  /* The plugin ends no function in a call, but for the one that reports a violation. */
  return !acs_is_call(((const uint32_t *)pc)[-1]) ||
         (acs_row_of(entry, site).state & ACS_ROW_LINKED) == 0;
}

/* The step for a cursor in memory, through any kind of frame. Its PC, SP and token change only
 * with ACS_STEP_DONE. */
enum acs_step acs_step(struct acs_cursor *cursor);

/* acs_step for those who only look: under -facs-strict, tampering is fatal. */
ACS_INLINE enum acs_step acs_inspect_step(struct acs_cursor *cursor) {
  const enum acs_step status = acs_step(cursor);
  if (acs_unlikely(acs_is_tampered(status)) && acs_policy_has(ACS_POLICY_STRICT))
    __acs_violation(acs_violation_for(status), cursor->depth, cursor->site);
  return status;
}

/* Fills `function` for the cursor's frame; false if nothing is known of it. */
bool acs_describe(struct acs_cursor *cursor, struct acs_function *function);

#endif
