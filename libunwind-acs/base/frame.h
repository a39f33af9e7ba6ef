/* A frame's registers, and how a step from a frame to its caller can end. Portable C. */
#ifndef ACS_FRAME_H
#define ACS_FRAME_H

#include "acs_table.h"
#include "base/internal.h"

/* Indices of by_number, which are also the numbers of a layout's saved registers. */
enum {
  ACS_TOKEN = 28,
  ACS_FP = 29,
  ACS_LR = 30,
  ACS_SP = 31,
  ACS_PC = 32,
  ACS_VG = ACS_REGISTER_VG
};
enum { ACS_REGISTERS = ACS_REGISTER_D0 + 32 };

/* In the order of unw_context_t. */
union acs_registers {
  struct {
    uint64_t x[32];
    uint64_t pc;
    uint64_t vg; /* the vector length in units of 8 bytes; 0 if it is the running thread's */
    uint64_t d[32];
  };
  uint64_t by_number[ACS_REGISTERS];
};

enum { ACS_DWARF_RETURN_IS_SIGNED = 34, ACS_DWARF_VG = 46, ACS_DWARF_D0 = 64 };

/* ACS_REGISTERS for one that we do not keep, such as SVE's. */
ACS_INLINE unsigned acs_register_of_column(uint64_t column) {
  if (column <= ACS_PC)
    return (unsigned)column;
  if (column - ACS_DWARF_D0 < 32)
    return (unsigned)column - ACS_DWARF_D0 + ACS_REGISTER_D0;
  return column == ACS_DWARF_VG ? (unsigned)ACS_VG : (unsigned)ACS_REGISTERS;
}

/* What steers control. ACS_REGISTERS_ONLY code keeps it in registers, and makes each from the one
 * below by verifying a link. */
struct acs_frame {
  /* For a caller, the return address minus one, since a call can be a function's last instruction.
   * For an interrupted frame, the PC itself; only then is it aligned. */
  uint64_t site;
  uint64_t token;
  uint64_t sp;
};

/* Tells a frame from every other live one, in one word. SP alone would not: a function that has no
 * frame, or none yet, has its caller's. The odd factor spreads the site over the whole word. */
ACS_INLINE uint64_t acs_identity_of(struct acs_frame frame) {
  return frame.site * UINT64_C(0x9e3779b97f4a7c15) + frame.sp;
}

ACS_INLINE bool acs_is_interrupted(uint64_t site) { return (site & 3) == 0; }
ACS_INLINE uint64_t acs_pc_of(uint64_t site) { return (site + 1) & ~UINT64_C(3); }

ACS_INLINE bool acs_is_call(uint32_t instruction) {
  return (instruction & 0xfc000000) == 0x94000000 || (instruction & 0xfeff0000) == 0xd63f0000;
}

enum acs_step {
  ACS_STEP_DONE,
  ACS_STEP_UNUSUAL,     /* the short way does not apply */
  ACS_STEP_NEEDS_RULES, /* no layout can describe this frame: its CFI must be applied */
  ACS_STEP_END,
  ACS_STEP_NO_INFO,
  /* From here on, the stack has been tampered with. */
  ACS_STEP_BROKEN_LINK,
  ACS_STEP_WILD,
  ACS_STEP_FORGED_SIGNAL
};

ACS_INLINE bool acs_is_tampered(enum acs_step status) { return status >= ACS_STEP_BROKEN_LINK; }

#endif
