/* What the walk knows, and how it calls other code without that passing through bare memory. */
#ifndef ACS_PINNED_H
#define ACS_PINNED_H

#include "acs_lsda.h"
#include "walk/cursor_step.h"
#include "walk/exception_seal.h"
#include "walk/walk.h"

/* Only ever in registers: every function that takes it is inlined into acs_walk_frames. */
struct acs_walk {
  /* Facts, which acs_call_pinned keeps so. */
  struct acs_frame frame;
  const struct acs_entry *entry; /* NULL for a foreign frame */
  unsigned state;
  void *subject;
  uint64_t kept; /* for one more value that is needed after a call */

  const struct acs_module *recent; /* a fact too, but forgotten at each call */
  struct acs_cursor *cursor;
};

ACS_INLINE unsigned acs_purpose(const struct acs_walk *walk) {
  return walk->state & ACS_WALK_PURPOSE;
}

ACS_INLINE union acs_foreign *acs_foreign_of(const struct acs_walk *walk) {
  return acs_foreign_behind(walk->cursor);
}

struct acs_arguments {
  uint64_t x0, x1, x2, x3, x4, x5;
};

/* The assembly keeps x19 to x24 under a digest in its own link. Every other register is declared
 * lost, so the compiler can carry a value across the call only by a spill, which the plugin
 * refuses. The walk has no use for vector registers, and is compiled without them. */
ACS_INLINE uint64_t acs_call_pinned(struct acs_walk *walk, uint64_t function,
                                    struct acs_arguments arguments) {
  const unsigned state_shift = 56;
  acs_show_frame(walk->cursor, walk->frame);
  register uint64_t x0 __asm__("x0") = arguments.x0;
  register uint64_t x1 __asm__("x1") = arguments.x1;
  register uint64_t x2 __asm__("x2") = arguments.x2;
  register uint64_t x3 __asm__("x3") = arguments.x3;
  register uint64_t x4 __asm__("x4") = arguments.x4;
  register uint64_t x5 __asm__("x5") = arguments.x5;
  register uint64_t x6 __asm__("x6") = function;
  register uint64_t site __asm__("x19") = walk->frame.site;
  register uint64_t token __asm__("x20") = walk->frame.token;
  register uint64_t sp __asm__("x21") = walk->frame.sp;
  register uint64_t both __asm__("x22") = (uint64_t)walk->entry | (uint64_t)walk->state
                                                                      << state_shift;
  register void *subject __asm__("x23") = walk->subject;
  register uint64_t kept __asm__("x24") = walk->kept;
  register struct acs_cursor *cursor __asm__("x25") = walk->cursor;
  __asm__ volatile("bl acs_walk_call"
                   : "+r"(x0), "+r"(x1), "+r"(x2), "+r"(x3), "+r"(x4), "+r"(x5), "+r"(x6),
                     "+r"(site), "+r"(token), "+r"(sp), "+r"(both), "+r"(subject), "+r"(kept),
                     "+r"(cursor)
                   :
                   : "x7", "x8", "x9", "x10", "x11", "x12", "x13", "x14", "x15", "x16", "x17",
                     "x18", "x26", "x27", "x30", "cc", "memory");
  *walk = (struct acs_walk){.frame = {site, token, sp},
                            .entry = (const struct acs_entry *)(both << 8 >> 8),
                            .state = (unsigned)(both >> state_shift),
                            .subject = subject,
                            .kept = kept,
                            .recent = &acs_no_module,
                            .cursor = cursor};
  return x0;
}

#define ACS_CALL(walk, function, ...)                                                              \
  acs_call_pinned(walk, (uint64_t)(function), (struct acs_arguments){.x0 = __VA_ARGS__})

ACS_INLINE _Noreturn void acs_refuse(const struct acs_walk *walk, enum acs_violation kind) {
  acs_refuse_at(kind, walk->cursor->depth, walk->frame.site);
}

ACS_INLINE struct acs_raised acs_unseal_subject(const struct acs_walk *walk) {
  const struct acs_claimed_raise claimed = acs_claimed_raise(walk->subject);
  ACS_REQUIRE_SEAL(acs_exception_seal(walk->subject, claimed.raised), claimed.seal,
                   ACS_FORGED_EXCEPTION, walk->cursor->depth, walk->frame.site);
  return claimed.raised;
}

/* Where the walk ends, once a visit has returned _URC_INSTALL_CONTEXT. */
struct acs_landing {
  uint64_t x0, x1;
  uint64_t target;
  const struct acs_cursor *registers;
};

ACS_INLINE struct acs_call_site acs_call_site_in(struct acs_function function, uint64_t site) {
  struct acs_lsda lsda;
  if (function.lsda == 0 ||
      !acs_lsda_open(&lsda, (const uint8_t *)function.lsda, function.start, ACS_NO_LIMIT))
    return (struct acs_call_site){0};
  return acs_lsda_find(&lsda, site - function.start);
}

/* A target that came through memory. In an instrumented frame it must be the call site's landing
 * pad, or the place that the frame would be returned to anyway. A foreign one may go anywhere. */
ACS_INLINE _Unwind_Reason_Code acs_land_as_asked(struct acs_walk *walk,
                                                 const struct acs_cursor *asked,
                                                 struct acs_landing *landing) {
  const uint64_t target = ACS_READ_ONCE(asked->regs.pc);
  const uint64_t site = walk->frame.site;
  if (walk->entry == NULL) {
    walk->frame.token = asked->regs.x[ACS_TOKEN];
    walk->frame.sp = asked->regs.x[ACS_SP];
  } else if (target != acs_pc_of(site) &&
             (target == 0 ||
              target != acs_call_site_in(acs_function_of_entry(walk->entry), site).pad)) {
    acs_refuse_at(ACS_FORGED_LANDING_PAD, asked->depth, site);
  }
  *landing = (struct acs_landing){asked->regs.x[0], asked->regs.x[1], target, asked};
  return _URC_INSTALL_CONTEXT;
}

#endif
