/* A frame as writable memory has it. */
#ifndef ACS_CURSOR_H
#define ACS_CURSOR_H

#define ACS_CURSOR_X(number) (8 * (number))
#define ACS_CURSOR_SP 248
#define ACS_CURSOR_PC 256
#define ACS_CURSOR_D(number) (272 + 8 * (number))
#define ACS_CURSOR_SITE 528
#define ACS_CURSOR_SIZE 624

#ifndef __ASSEMBLER__
#include "base/frame.h"
#include "base/stack.h"

/* What personalities ask about a function. */
struct acs_function {
  uint64_t start;
  uint64_t end;
  uint64_t lsda;
};

/* acs_cursor.flags */
enum {
  /* Steps have restored only x29, x28 and SP, which is all that most frames need. */
  ACS_CURSOR_SKIMMED = 1,
  ACS_CURSOR_NEVER_SKIM = 2,   /* a frame has needed more, and others may */
  ACS_CURSOR_LEFT_STACK = 4,   /* a step went to a context that was being switched to */
  ACS_CURSOR_AFTER_SIGNAL = 8, /* the callee is instrumented, and its CFI calls it a signal frame */
  ACS_CURSOR_REPORTED_EDIT = 128, /* -facs-report-only has reported an edited signal frame */
  /* Only in a unw_cursor_t: */
  ACS_CURSOR_GIVEN_TOKEN = 16,  /* the program has set x28 in this frame */
  ACS_CURSOR_LACKS_TOKEN = 32,  /* it has moved the cursor, and may have left x28 behind */
  ACS_CURSOR_SKIPPED_LINK = 64, /* so one frame was stepped on trust */
};

/* Every field is a hint. It is what _Unwind_Context and unw_cursor_t hold. */
struct acs_cursor {
  union acs_registers regs;
  uint64_t site; /* as in struct acs_frame */
  struct acs_stack stack;
  union {
    struct {
      uint32_t depth;
      uint16_t signature;  /* tells it from another unwinder's context */
      uint8_t detour_bits; /* of the depth at `detour`; 0 if there is none */
      uint8_t flags;
    };
    uint64_t small_fields;
  };
  /* The lowest SP of the foreign frames just below whose CFI says nothing of x28; 0 if none. */
  uint64_t foreign_floor;
  struct acs_function function; /* of a frame outside the table, once described */
  union {
    struct { /* unw_cursor_t: the frame as it was before unw_set_reg */
      uint64_t reached_site;
      uint64_t reached_sp;
    };
    struct { /* the search phase: the first uninstrumented frame */
      uint64_t foreign_site;
      uint64_t foreign_depth;
    };
  };
  union {
    uint64_t context_seal; /* before any step: unw_getcontext's proof of its own return address */
    uint64_t detour;       /* see acs_closes_cycle */
  };
  uint64_t return_is_signed; /* DWARF's RA_SIGN_STATE: the PC that we show is never signed */
};

_Static_assert(offsetof(struct acs_cursor, regs.x[ACS_SP]) == ACS_CURSOR_SP, "see the assembly");
_Static_assert(offsetof(struct acs_cursor, regs.pc) == ACS_CURSOR_PC, "see the assembly");
_Static_assert(offsetof(struct acs_cursor, regs.d) == (size_t)ACS_CURSOR_D(0), "see the assembly");
_Static_assert(offsetof(struct acs_cursor, site) == ACS_CURSOR_SITE, "see the assembly");
_Static_assert(ACS_CURSOR_D(0) == 8 * ACS_REGISTER_D0, "the table numbers registers this way");
_Static_assert(sizeof(struct acs_cursor) <= ACS_CURSOR_SIZE, "LLVM 19's unw_cursor_t has no more");

/* Takes the cursor at its word. That is right for inspection, and beyond an uninstrumented frame,
 * whose own return would do the same. */
ACS_INLINE struct acs_frame acs_assume_frame(const struct acs_cursor *cursor) {
  return (struct acs_frame){cursor->site, cursor->regs.x[ACS_TOKEN], cursor->regs.x[ACS_SP]};
}

ACS_INLINE void acs_show_frame(struct acs_cursor *cursor, struct acs_frame frame) {
  cursor->site = frame.site;
  cursor->regs.pc = acs_pc_of(frame.site);
  cursor->regs.x[ACS_TOKEN] = frame.token;
  cursor->regs.x[ACS_SP] = frame.sp;
}

#define ACS_CURSOR_SIGNATURE 0xac5c

/* Prepares a cursor whose registers are the live ones. */
ACS_INLINE void acs_start_cursor(struct acs_cursor *cursor) {
  cursor->regs.vg = 0;
  cursor->stack = (struct acs_stack){0, ACS_BEYOND_DOUBT};
  cursor->small_fields = (uint64_t)ACS_CURSOR_SIGNATURE << 32; /* and the rest 0 */
  cursor->foreign_floor = 0;
  cursor->function.start = cursor->function.end = 0;
  cursor->return_is_signed = 0;
}

/* Stores the caller's callee-saved registers, SP, PC and site. */
void acs_capture(struct acs_cursor *cursor);

/* Leaves the cursor on the function that it is inlined into. */
ACS_INLINE void acs_start_here(struct acs_cursor *cursor) {
  acs_capture(cursor);
  acs_start_cursor(cursor);
}

#endif
#endif
