/* The frame that the kernel pushes for a signal handler. */
#ifndef ACS_SIGNAL_FRAME_H
#define ACS_SIGNAL_FRAME_H

#define ACS_SIGINFO_SIZE 128

/* The frame of -facs-signals' entry, and its slot for the set of registers in use. */
#define ACS_SIGNAL_ENTRY_SIZE 48
#define ACS_SIGNAL_IN_USE_SLOT 2

#ifndef __ASSEMBLER__
#include "base/chain.h"
#include "base/frame.h"

#include <signal.h>
#include <ucontext.h>

_Static_assert(sizeof(siginfo_t) == ACS_SIGINFO_SIZE, "the context follows the siginfo");

/* The general registers and the first records behind them: the vector registers, a few short ones,
 * and the head of SVE's. */
#define ACS_FIRST_RECORDS (sizeof(struct fpsimd_context) + 256)
#define ACS_CONTEXT_EXTENT (offsetof(ucontext_t, uc_mcontext.__reserved) + ACS_FIRST_RECORDS)

/* `sp` is SP on entry to the handler. */
ACS_INLINE const ucontext_t *acs_context_at(uint64_t sp) {
  return (const ucontext_t *)(sp + ACS_SIGINFO_SIZE);
}

/* Reads the interrupted frame and returns the digest of what -facs-signals always binds. x16 and
 * x17 are in it because an interrupted epilogue holds its token there. */
ACS_INLINE uint64_t acs_read_interrupted(const ucontext_t *context, struct acs_frame *frame) {
  const mcontext_t *saved = &context->uc_mcontext;
  const uint64_t pc = ACS_READ_ONCE(saved->pc);
  frame->site = pc & ~UINT64_C(3);
  frame->token = ACS_READ_ONCE(saved->regs[ACS_TOKEN]);
  frame->sp = ACS_READ_ONCE(saved->sp);
  const uint64_t scratch = acs_wide(saved->regs[16], saved->regs[17]);
  return acs_wide(acs_wide(acs_wide(pc, frame->sp), acs_wide(frame->token, saved->regs[ACS_LR])),
                  scratch);
}

/* In a set of registers, beside bit n for xn. */
#define ACS_FLAGS_IN_USE (UINT32_C(1) << 31)

/* Adds to that digest the set of registers that an interrupted link or check is using, and their
 * values. The empty set adds nothing. */
ACS_INLINE uint64_t acs_add_in_use(uint64_t digest, const ucontext_t *context, uint32_t in_use) {
  const mcontext_t *saved = &context->uc_mcontext;
  for (uint32_t left = in_use; left != 0; left &= left - 1) {
    const uint64_t value =
        left == ACS_FLAGS_IN_USE ? saved->pstate >> 28 & 15 : saved->regs[__builtin_ctz(left)];
    digest = acs_wide(acs_wide(digest, left), value);
  }
  return digest;
}

/* It is returned in two registers. */
struct acs_binding {
  uint64_t digest;
  int number;
  uint32_t in_use;
};

/* Finds that set for a signal at `pc`, and adds it to `digest`. `number` only passes through. */
ACS_EXPORT struct acs_binding __acs_bind_in_use(int number, uint64_t digest,
                                                const ucontext_t *context, uint64_t pc);

/* The SVE record has the vector length that was in force, which in streaming mode is SME's. */
ACS_INLINE uint64_t acs_interrupted_vg(const mcontext_t *saved) {
  const unsigned char *end = saved->__reserved + ACS_FIRST_RECORDS;
  for (const unsigned char *at = saved->__reserved; at + sizeof(struct sve_context) <= end;) {
    const struct sve_context *record = (const struct sve_context *)at;
    if (record->head.magic == SVE_MAGIC)
      return record->vl / 8;
    /* A long one lies in extra space, which starts behind the terminator of this list. */
    const bool has_extra = record->head.magic == EXTRA_MAGIC;
    if (record->head.size == 0)
      break;
    at += (size_t)record->head.size + (has_extra ? 16 : 0);
  }
  return 0;
}

/* Everything but x28, which the chain has carried through the handler. */
ACS_INLINE void acs_load_context(union acs_registers *registers, const ucontext_t *context) {
  const mcontext_t *saved = &context->uc_mcontext;
  const struct fpsimd_context *vectors = (const struct fpsimd_context *)saved->__reserved;
  const uint64_t token = registers->x[ACS_TOKEN];
#pragma clang loop unroll(disable) vectorize(disable)
  for (unsigned number = 0; number < 32; ++number) {
    registers->x[number] = number == ACS_SP ? saved->sp : saved->regs[number];
    if (vectors->head.magic == FPSIMD_MAGIC)
      registers->d[number] = (uint64_t)vectors->vregs[number];
  }
  registers->x[ACS_TOKEN] = token;
  registers->pc = saved->pc;
  registers->vg = acs_interrupted_vg(saved);
}

#endif
#endif
