/* The two kinds of knowledge about a frame: hints in memory and facts in registers. */
#ifndef ACS_CURSOR_H
#define ACS_CURSOR_H

#define ACS_CURSOR_X(number) (8 * (number))
#define ACS_CURSOR_SP 248
#define ACS_CURSOR_PC 256
#define ACS_CURSOR_D(number) (272 + 8 * (number))
#define ACS_CURSOR_SITE 528
#define ACS_CURSOR_SIZE 624
#define ACS_ENGINE_SIZE 784

#ifndef __ASSEMBLER__
#include "acs_table.h"
#include "base/internal.h"

enum { ACS_TOKEN = 28, ACS_FP = 29, ACS_LR = 30, ACS_SP = 31 };

/* In the order of unw_context_t, which LLVM's engine takes. */
union acs_registers {
  struct {
    uint64_t x[32];
    uint64_t pc;
    uint64_t return_is_signed;
    uint64_t d[32];
  };
  uint64_t by_number[66];
};

/* What personalities ask about a function. */
struct acs_function {
  uint64_t start;
  uint64_t end;
  uint64_t lsda;
  uint64_t personality;
};

struct acs_engine;

/* A frame as writable memory has it: every field is a hint. It is what _Unwind_Context and
 * unw_cursor_t hold. */
struct acs_cursor {
  union acs_registers regs;
  uint64_t site; /* as in struct acs_frame */
  /* The stack can be read from SP up to here. UINT64_MAX while SP has come from the live one by
   * nothing but read-only frame sizes. */
  uint64_t readable_end;
  uint32_t depth;
  uint16_t signature;           /* tells it from another unwinder's context */
  uint16_t detours;             /* steps that did not move up the stack */
  struct acs_engine *engine;    /* carries LLVM's cursor from frame to frame */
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
  uint64_t context_seal;    /* unw_getcontext's proof of its own return address */
  uint64_t vector_granules; /* DWARF's VG; 0 until someone asks */
};

_Static_assert(offsetof(struct acs_cursor, regs.x[ACS_SP]) == ACS_CURSOR_SP, "see the assembly");
_Static_assert(offsetof(struct acs_cursor, regs.pc) == ACS_CURSOR_PC, "see the assembly");
_Static_assert(offsetof(struct acs_cursor, regs.d) == (size_t)ACS_CURSOR_D(0), "see the assembly");
_Static_assert(offsetof(struct acs_cursor, site) == ACS_CURSOR_SITE, "see the assembly");
_Static_assert(ACS_CURSOR_D(0) == 8 * ACS_REGISTER_D0, "the table numbers registers this way");
_Static_assert(sizeof(struct acs_cursor) <= ACS_CURSOR_SIZE, "LLVM 19's unw_cursor_t has no more");

/* A frame as ACS_REGISTERS_ONLY code has it. acs_step_table makes one from the one below, by
 * verifying a link. */
struct acs_frame {
  /* The address that the frame is looked up by. For a caller it is the return address minus one,
   * since a call can be a function's last instruction. For an interrupted frame it is the PC
   * itself, and only then is it aligned. */
  uint64_t site;
  uint64_t token;
  uint64_t sp;
};

ACS_INLINE bool acs_is_interrupted(uint64_t site) { return (site & 3) == 0; }
ACS_INLINE uint64_t acs_pc_of(uint64_t site) { return (site + 1) & ~UINT64_C(3); }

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
ACS_INLINE void acs_start_cursor(struct acs_cursor *cursor, struct acs_engine *engine) {
  cursor->readable_end = UINT64_MAX;
  cursor->depth = 0;
  cursor->signature = ACS_CURSOR_SIGNATURE;
  cursor->detours = 0;
  cursor->vector_granules = 0;
  cursor->engine = engine;
  cursor->function.start = cursor->function.end = 0;
}

/* Also takes UNW_REG_IP and UNW_REG_SP, which are -1 and -2. NULL if there is no such register. */
uint64_t *acs_register_by_dwarf_number(struct acs_cursor *cursor, int number);

/* Stores the caller's callee-saved registers, SP, PC and site. */
void acs_capture(struct acs_cursor *cursor);

#endif
#endif
