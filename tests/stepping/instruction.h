/* Executes the one instruction at which a signal's context stands. */
#ifndef STEPPING_INSTRUCTION_H
#define STEPPING_INSTRUCTION_H

#include <stdint.h>
#include <ucontext.h>

enum flow {
  FLOW_DISPLACED, /* not done yet: the context now runs a copy, and traps behind it */
  FLOW_NEXT,
  FLOW_BRANCH,
  FLOW_STUB, /* a branch through x17, as a PLT entry ends */
  FLOW_CALL,
  FLOW_RETURN
};

enum flow start_instruction(mcontext_t *context);

/* After that trap: moves the context to where the original would have gone. */
enum flow finish_displaced(mcontext_t *context);

#endif
