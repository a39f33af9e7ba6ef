/* Runs a function one instruction at a time, with a real signal before each. */
#ifndef STEPPING_STEPPER_H
#define STEPPING_STEPPER_H

#include <signal.h>
#include <stdbool.h>
#include <ucontext.h>

#ifdef __cplusplus
extern "C" {
#endif

enum stepping_option {
  /* The handler leaves by siglongjmp, and the stack is then put back. Otherwise it checks a
   * backtrace against the calls that were really made, and returns. */
  STEP_AND_JUMP = 1,
  STEP_ON_ALTERNATE_STACK = 2,
  /* No signal at an instruction that has had one with this option, which is several times faster.
   */
  STEP_ONCE_PER_ADDRESS = 4
};

/* What was stepped through, so that a test can tell that it met what it was written for. */
struct stepping_report {
  unsigned long instructions;
  unsigned long failures; /* each is described on standard error */
  unsigned long stubs;
  unsigned long landings; /* final jumps of exceptions and of longjmp */
  unsigned long handlers;
};

/* A scenario may send itself this with kill, and its handler is then stepped too. Pending signals
 * are delivered lowest first, so the stepper's own arrives at that handler's first instruction. */
#define SCENARIO_SIGNAL SIGHUP

/* For one thread. Takes over SIGTRAP, SIGUSR1, SIGUSR2 and the alternate stack. */
struct stepping_report step_through(void (*scenario)(void), unsigned options);

/* Calls `meddle` in the handler before each instruction. If it returns true, as it might in a child
 * process, stepping ends there, and the scenario runs on and must not return. */
struct stepping_report step_and_meddle(void (*scenario)(void), bool (*meddle)(const mcontext_t *));

#ifdef __cplusplus
}
#endif

#endif
