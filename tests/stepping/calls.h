/* The truth that backtraces are held to: the calls that were seen to execute and have not ended,
 * with the registers that each caller had. It owes nothing to unwind information. */
#ifndef STEPPING_CALLS_H
#define STEPPING_CALLS_H

#include "frame.h"
#include "instruction.h"

void forget_calls(void);

/* Follows an instruction that has left `context` behind. */
void follow_flow(enum flow flow, const mcontext_t *context);

/* A signal is about to interrupt `context`; has entered its handler; has returned. */
void follow_interruption(const mcontext_t *context);
void follow_handler_entry(const mcontext_t *context);
void follow_signal_return(void);

/* For a signal handler: its backtrace must go through `interrupted` and on through the calls. */
void check_backtrace(const mcontext_t *interrupted);

#endif
