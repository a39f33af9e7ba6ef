#ifndef RANDOM_INSPECT_STACK_H
#define RANDOM_INSPECT_STACK_H

#ifdef __cplusplus
extern "C" {
#endif

/* Steps through the caller's stack with our unwinder and with LLVM's, and ends the process if they
 * disagree on any frame. */
void inspect_stack(void);

/* Calls `run`, checks a backtrace at each of its instructions, and ends the process if one is
 * wrong. */
void inspect_each_instruction(void (*run)(void));

/* Writes the numbers of frames compared and of instructions stepped to standard error. */
void report_inspections(void);

#ifdef __cplusplus
}
#endif

#endif
