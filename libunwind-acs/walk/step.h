/* The step from a frame to its caller, which serves exceptions, longjmp and backtraces. It goes by
 * a layout, from the table or from a foreign frame's CFI: find the slots, check that they can be
 * read, restore the registers, and take the return address under whatever vouches for it. */
#ifndef ACS_STEP_H
#define ACS_STEP_H

#include "base/chain.h"
#include "base/violation.h"
#include "foreign/layout.h"
#include "foreign/signal_frame.h"
#include "foreign/signed_return.h"
#include "table/registry.h"
#include "walk/cursor.h"

ACS_INLINE enum acs_violation acs_violation_for(enum acs_step status) {
  if (status == ACS_STEP_WILD)
    return ACS_WILD_FRAME;
  return status == ACS_STEP_BROKEN_LINK ? ACS_BROKEN_LINK : ACS_FORGED_SIGNAL_FRAME;
}

/* A step that does not lead up the stack is a detour, as from an alternate signal stack or a stack
 * segment. Any cycle of forged frames has one. This is Brent's method: the cursor remembers one
 * detour, and takes a later one each time that its depth has doubled. */
ACS_INLINE bool acs_closes_cycle(struct acs_cursor *cursor, struct acs_frame frame) {
  const uint64_t identity = acs_identity_of(frame);
  if (cursor->detour_bits != 0 && cursor->detour == identity)
    return true;
  const uint64_t steps = (uint64_t)(cursor->depth + 1) + 1; /* a backtrace starts at depth -1 */
  if (steps >> cursor->detour_bits != 0) {
    cursor->detour = identity;
    cursor->detour_bits = (uint8_t)(64 - __builtin_clzll(steps));
  }
  return false;
}

ACS_INLINE bool acs_makes_progress(struct acs_cursor *cursor, struct acs_frame frame,
                                   uint64_t next_sp) {
  /* That is the kernel's half, where adding a frame's size could wrap around. */
  if (acs_unlikely((next_sp >> 55 & 1) != 0))
    return false;
  if (acs_likely(next_sp > frame.sp))
    return true;
  acs_move_stack(&cursor->stack, next_sp);
  return !acs_closes_cycle(cursor, frame);
}

/* The slots. `top` is what they count down from: the CFA, but for a foreign layout's gap. */

ACS_INLINE uint64_t *acs_slot(uint64_t top, unsigned slot) { return (uint64_t *)top - slot; }

ACS_INLINE uint64_t acs_read_slot(uint64_t top, unsigned slot) {
  return ACS_READ_ONCE(*acs_slot(top, slot));
}

/* Not the whole frame: after a stack overflow the part below the slots is unmapped. */
ACS_INLINE bool acs_slots_are_readable(struct acs_stack *stack, const struct acs_layout *layout,
                                       uint64_t top) {
  if (acs_likely(top - 1 < stack->end && top >= stack->low + 8 * UINT64_C(255)))
    return true;
  uint64_t lowest =
      layout->return_slot > layout->link_slot ? layout->return_slot : layout->link_slot;
  lowest = layout->nonce_slot > lowest ? layout->nonce_slot : lowest;
#pragma clang loop unroll(disable) vectorize(disable)
  for (unsigned index = 0; index < layout->saved_count; ++index)
    if (acs_saved_registers(layout)[index].slot > lowest)
      lowest = acs_saved_registers(layout)[index].slot;
  return acs_stack_holds(stack, top - 8 * lowest, top);
}

/* Those who do not land in a frame with the cursor's registers need only x29, to find frames. They
 * must set ACS_CURSOR_SKIMMED. */
enum acs_restore { ACS_RESTORE_ALL, ACS_RESTORE_FP };

ACS_INLINE void acs_restore_registers(struct acs_cursor *cursor,
                                      const struct acs_saved_register *saved, unsigned left,
                                      uint64_t top, enum acs_restore what) {
  /* Today's compilers list x29 first. */
  if (acs_likely(left != 0) && acs_likely(ACS_READ_ONCE(saved->number) == ACS_FP)) {
    cursor->regs.x[ACS_FP] = *acs_slot(top, saved->slot);
    if (what == ACS_RESTORE_FP)
      return;
    --left;
    ++saved;
  }
#pragma clang loop unroll(disable) vectorize(disable)
  for (; left != 0; --left, ++saved)
    cursor->regs.by_number[saved->number] = *acs_slot(top, saved->slot);
}

/* Frames in the table. */

/* What a frame's slots say, and the token that it has if they are true. */
struct acs_link {
  uint64_t claimed_ret;
  uint64_t claimed_prev;
  uint64_t token;
};

/* Leaves out the nonce. */
ACS_INLINE struct acs_link acs_read_link(const struct acs_layout *layout, unsigned kind,
                                         uint64_t cfa) {
  const uint64_t ret = acs_read_slot(cfa, layout->return_slot);
  const uint64_t prev = acs_read_slot(cfa, layout->link_slot);
  const uint64_t token = acs_link(kind, ret, prev);
  return (struct acs_link){ret, prev, acs_binds_cfa(kind) ? acs_wide(cfa, token) : token};
}

/* -facs-signals: the entry frame stands in for the kernel's, whose digest is its nonce. */
ACS_INLINE enum acs_step acs_pop_signal(struct acs_frame *frame, uint64_t cfa, uint64_t digest,
                                        struct acs_cursor *cursor) {
  const ucontext_t *context = acs_context_at(cfa);
  /* A library of an earlier release has an entry of its own, with a smaller frame. */
  const uint32_t claimed_in_use = cfa - frame->sp == ACS_SIGNAL_ENTRY_SIZE
                                      ? (uint32_t)acs_read_slot(cfa, ACS_SIGNAL_IN_USE_SLOT)
                                      : 0;
  struct acs_frame interrupted;
  acs_doubt_stack(&cursor->stack, frame->sp);
  if (!acs_stack_holds(&cursor->stack, (uint64_t)context, (uint64_t)context + ACS_CONTEXT_EXTENT))
    return ACS_STEP_WILD;
  if (acs_add_in_use(acs_read_interrupted(context, &interrupted), context, claimed_in_use) !=
          digest &&
      !(acs_policy_has(ACS_POLICY_REPORT_ONLY) && (cursor->flags & ACS_CURSOR_REPORTED_EDIT) != 0))
    return ACS_STEP_FORGED_SIGNAL;
  if (!acs_makes_progress(cursor, (struct acs_frame){.sp = cfa}, interrupted.sp))
    return ACS_STEP_WILD;
  acs_load_context(&cursor->regs, context);
  *frame = interrupted;
  return ACS_STEP_DONE;
}

/* Turns the frame's saved return address and link, which are hints, into its caller. */
ACS_INLINE enum acs_step acs_pop_link(struct acs_frame *frame, const struct acs_layout *layout,
                                      unsigned kind, uint64_t cfa, struct acs_cursor *cursor) {
  if (kind == ACS_LINK_NONE)
    return ACS_STEP_BROKEN_LINK;
  const struct acs_link link = acs_read_link(layout, kind, cfa);
  /* Only a signal's entry frame holds the plain link, until it has its nonce. In any other, the
   * nonce could pose as the return address. */
  const bool is_signal = acs_has_nonce(kind) && (layout->flags & ACS_FRAME_SIGNAL) != 0;
  if (acs_has_nonce(kind) && !(is_signal && link.token == frame->token)) {
    const uint64_t nonce = acs_read_slot(cfa, layout->nonce_slot);
    if (acs_wide(nonce, link.token) != frame->token)
      return ACS_STEP_BROKEN_LINK;
    if (is_signal)
      return acs_pop_signal(frame, cfa, nonce, cursor);
  } else if (acs_unlikely(link.token != frame->token)) {
    return ACS_STEP_BROKEN_LINK;
  }
  *frame = (struct acs_frame){link.claimed_ret - 1, link.claimed_prev, cfa};
  return ACS_STEP_DONE;
}

/* A frame's kind of link, or something greater than any if its size is not fixed. */
ACS_INLINE unsigned acs_plain_link_of(const struct acs_layout *layout) {
  typedef uint16_t __attribute__((aligned(1), may_alias)) link_and_flags;
  return *(const link_and_flags *)&layout->link &
         (0xff | (ACS_FRAME_FROM_FP | ACS_FRAME_DWARF) << 8);
}

/* acs_step_table, cut down to what nearly every frame at a call needs: it has a plain link and a
 * fixed size, and ends before `stack_end`. Any other gives ACS_STEP_UNUSUAL. */
ACS_INLINE enum acs_step acs_step_ordinary(struct acs_frame *frame, const struct acs_entry *entry,
                                           struct acs_cursor *cursor, uint64_t stack_end,
                                           enum acs_restore what) {
  if (acs_unlikely(entry->layout == 0))
    return ACS_STEP_UNUSUAL;
  const struct acs_layout *layout = acs_layout_of(entry);
  const unsigned kind = acs_plain_link_of(layout);
  const uint64_t cfa = frame->sp + layout->frame_size;
  enum acs_step status = ACS_STEP_UNUSUAL;
  if (acs_unlikely(cfa >= stack_end))
    return status;
  if (acs_likely(kind == ACS_LINK_WIDE))
    status = acs_pop_link(frame, layout, ACS_LINK_WIDE, cfa, cursor);
  else if (kind == ACS_LINK_MASKED || kind == ACS_LINK_NOMASK)
    status = acs_pop_link(frame, layout, kind, cfa, cursor);
  if (acs_likely(status == ACS_STEP_DONE))
    acs_restore_registers(cursor, acs_saved_registers(layout), layout->saved_count, cfa, what);
  return status;
}

/* An interrupted frame may be anywhere in its function. At a call, the layout says it all. */
ACS_INLINE struct acs_row acs_row_of(const struct acs_entry *entry, uint64_t site) {
  return acs_row_at(acs_layout_of(entry), site - acs_code_of(entry), UINTPTR_MAX);
}

struct acs_shape {
  bool needs_rules;
  bool is_saved;
  bool is_linked;
  bool return_in_slot;
  uint64_t cfa;
};

ACS_INLINE struct acs_shape acs_shape_of(struct acs_frame frame, const struct acs_entry *entry,
                                         struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  struct acs_shape shape = {(layout->flags & ACS_FRAME_DWARF) != 0, true, true, true,
                            layout->frame_size};
  unsigned base = (layout->flags & ACS_FRAME_FROM_FP) != 0 ? ACS_FP : ACS_SP;
  if (acs_is_interrupted(frame.site)) {
    const struct acs_row row = acs_row_of(entry, frame.site);
    shape = (struct acs_shape){(row.state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_DWARF,
                               (row.state & (ACS_ROW_SAVED | ACS_ROW_LINKED)) != 0,
                               (row.state & ACS_ROW_LINKED) != 0, row.return_in_slot,
                               16 * (row.state >> ACS_ROW_FLAG_BITS)};
    base = row.base;
  }
  if (base != ACS_SP || shape.needs_rules)
    acs_doubt_stack(&cursor->stack, frame.sp);
  shape.cfa += base == ACS_SP ? frame.sp : cursor->regs.x[base];
  return shape;
}

/* Crosses a frame that has been located. In a leaf, a prologue or an epilogue, x28 is the caller's
 * and there is no link to check. The return address may then be in the cursor's `holder`. */
ACS_INLINE enum acs_step acs_cross(struct acs_frame *frame, const struct acs_layout *layout,
                                   struct acs_shape shape, unsigned holder,
                                   struct acs_cursor *cursor) {
  if (!acs_makes_progress(cursor, *frame, shape.cfa) ||
      (shape.is_saved && !acs_slots_are_readable(&cursor->stack, layout, shape.cfa)))
    return ACS_STEP_WILD;
  if (shape.is_linked)
    return acs_pop_link(frame, layout, layout->link, shape.cfa, cursor);
  frame->site = (shape.return_in_slot ? acs_read_slot(shape.cfa, layout->return_slot)
                                      : cursor->regs.by_number[holder]) -
                1;
  frame->sp = shape.cfa;
  return ACS_STEP_DONE;
}

/* Moves `frame` to its caller and restores the other registers in `cursor`. On any other result
 * than ACS_STEP_DONE, `frame` is unchanged. */
ACS_INLINE enum acs_step acs_step_table(struct acs_frame *frame, const struct acs_entry *entry,
                                        struct acs_cursor *cursor) {
  const struct acs_layout *layout = acs_layout_of(entry);
  const struct acs_shape shape = acs_shape_of(*frame, entry, cursor);
  if (shape.needs_rules)
    return ACS_STEP_NEEDS_RULES;
  const enum acs_step status = acs_cross(frame, layout, shape, ACS_LR, cursor);
  const bool context_is_loaded = shape.is_linked && acs_is_interrupted(frame->site);
  if (status == ACS_STEP_DONE && shape.is_saved && !context_is_loaded)
    acs_restore_registers(cursor, acs_saved_registers(layout), layout->saved_count, shape.cfa,
                          ACS_RESTORE_ALL);
  return status;
}

/* The CFA of a frame that its FDE locates, as far as the step's user needs to trust it. A true copy
 * of a frame has a good link, so the link alone does not vouch for where the frame lies. */
struct acs_located {
  uint64_t cfa;
};

/* Takes the cursor at its word, once acs_apply_own_rules has moved it. That is right for those who
 * land nowhere with it, and for a CFA from x29, which is in the link. */
ACS_INLINE struct acs_located acs_assume_located(const struct acs_cursor *cursor) {
  return (struct acs_located){ACS_READ_ONCE(cursor->regs.x[ACS_SP])};
}

/* Finishes a step that gave ACS_STEP_NEEDS_RULES. The rules have restored the other registers. */
ACS_INLINE enum acs_step acs_step_located(struct acs_frame *frame, const struct acs_entry *entry,
                                          struct acs_located located, struct acs_cursor *cursor) {
  struct acs_shape shape = acs_shape_of(*frame, entry, cursor);
  shape.cfa = located.cfa;
  shape.return_in_slot = false;
  return acs_cross(frame, acs_layout_of(entry), shape, ACS_PC, cursor);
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

/* Foreign frames. */

/* Takes the return address and x28 as the frame's own return would: on trust, or under pac-ret. */
ACS_INLINE enum acs_step acs_pop_return(struct acs_frame *frame, const struct acs_layout *layout,
                                        uint64_t claimed_ret, uint64_t top, uint64_t cfa,
                                        struct acs_cursor *cursor) {
  uint64_t ret = claimed_ret;
  if (layout->link != ACS_FOREIGN_PLAIN) {
    ret = acs_strip(claimed_ret);
    const uint64_t signed_again = acs_sign(ret, cfa, layout->link == ACS_FOREIGN_SIGNED_B);
    if (!acs_signature_holds(claimed_ret, ret, signed_again, frame->site))
      return ACS_STEP_BROKEN_LINK;
  }
  if (acs_unlikely(ret == 0 || ret % 4 != 0))
    return ret == 0 ? ACS_STEP_END : ACS_STEP_WILD;
  if (layout->link_slot != 0) {
    frame->token = acs_read_slot(top, layout->link_slot);
    cursor->foreign_floor = cfa;
  }
  frame->site = ret - 1;
  frame->sp = cfa;
  return ACS_STEP_DONE;
}

/* Call this before the first of a run of foreign frames, or before each. */
ACS_INLINE void acs_leave_table(struct acs_cursor *cursor, uint64_t sp) {
  acs_doubt_stack(&cursor->stack, sp);
  if (cursor->foreign_floor == 0)
    cursor->foreign_floor = sp;
}

/* As acs_step_table, for a plain layout. With ACS_RESTORE_FP it reads only the brief words, so the
 * layout must not be ACS_FOREIGN_UNUSUAL. */
ACS_INLINE enum acs_step acs_step_foreign(struct acs_frame *frame, const union acs_foreign *foreign,
                                          struct acs_cursor *cursor, enum acs_restore what) {
  const struct acs_layout *layout = &foreign->layout;
  const bool is_unusual = what == ACS_RESTORE_ALL && (layout->flags & ACS_FOREIGN_UNUSUAL) != 0;
  uint64_t top = (layout->flags & ACS_FRAME_FROM_FP) != 0 ? cursor->regs.x[ACS_FP] : frame->sp;
  if (acs_unlikely(is_unusual)) {
    acs_show_frame(cursor, *frame);
    top = cursor->regs.x[foreign->base % 32];
  }
  top += layout->frame_size;
  const uint64_t cfa = top + (is_unusual ? foreign->gap : 0);
  /* Those who skim do not count their steps, so they leave detours to the whole step. */
  if (what == ACS_RESTORE_FP && acs_unlikely(cfa <= frame->sp))
    return ACS_STEP_UNUSUAL;
  if (!acs_makes_progress(cursor, *frame, cfa) ||
      ((!is_unusual || layout->nonce_slot != 0) &&
       !acs_stack_holds(&cursor->stack, top - 8 * (uint64_t)layout->nonce_slot, top)))
    return ACS_STEP_WILD;

  const bool in_register = is_unusual && layout->return_slot == 0;
  /* A call has overwritten x30. */
  if (in_register && foreign->return_register == ACS_LR && !acs_is_interrupted(frame->site))
    return ACS_STEP_NO_INFO;
  const uint64_t claimed_ret = in_register ? cursor->regs.x[foreign->return_register % 32]
                                           : acs_read_slot(top, layout->return_slot);
  const enum acs_step status = acs_pop_return(frame, layout, claimed_ret, top, cfa, cursor);
  if (acs_unlikely(status != ACS_STEP_DONE))
    return status;
  if (what == ACS_RESTORE_ALL)
    acs_restore_registers(cursor, foreign->saved, layout->saved_count, top, what);
  else if (foreign->saved[0].number == ACS_FP)
    cursor->regs.x[ACS_FP] = *acs_slot(top, foreign->saved[0].slot);
  return ACS_STEP_DONE;
}

#endif
