/* The frame that the kernel pushes for a signal handler. */
#ifndef ACS_SIGNAL_FRAME_H
#define ACS_SIGNAL_FRAME_H

#define ACS_SIGINFO_SIZE 128

#ifndef __ASSEMBLER__
#include "base/chain.h"
#include "walk/cursor.h"

#include <signal.h>
#include <ucontext.h>

_Static_assert(sizeof(siginfo_t) == ACS_SIGINFO_SIZE, "the context follows the siginfo");

/* The general registers and, in the first record behind them, the vector registers. */
#define ACS_CONTEXT_EXTENT                                                                         \
  (offsetof(ucontext_t, uc_mcontext.__reserved) + sizeof(struct fpsimd_context))

/* `sp` is SP on entry to the handler. */
ACS_INLINE const ucontext_t *acs_context_at(uint64_t sp) {
  return (const ucontext_t *)(sp + ACS_SIGINFO_SIZE);
}

/* Reads the interrupted frame and returns what -facs-signals binds into the chain. x16 and x17
 * are in it because an interrupted epilogue holds its token there. */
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

/* Everything but x28, which the chain has carried through the handler. */
ACS_INLINE void acs_load_context(struct acs_cursor *cursor, const ucontext_t *context) {
  const mcontext_t *saved = &context->uc_mcontext;
  const struct fpsimd_context *vectors = (const struct fpsimd_context *)saved->__reserved;
#pragma clang loop unroll(disable) vectorize(disable)
  for (unsigned number = 0; number < 32; ++number) {
    if (number != ACS_TOKEN)
      cursor->regs.x[number] = number == ACS_SP ? saved->sp : saved->regs[number];
    if (vectors->head.magic == FPSIMD_MAGIC)
      cursor->regs.d[number] = (uint64_t)vectors->vregs[number];
  }
  cursor->regs.pc = saved->pc;
  cursor->site = saved->pc & ~UINT64_C(3);
  /* It may be another stack. */
  cursor->readable_end = 0;
}

#endif
#endif
