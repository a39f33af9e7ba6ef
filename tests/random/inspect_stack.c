#include "inspect_stack.h"

#include "stepping/stepper.h"

#include <libunwind.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unwind.h>

/* LLVM's own cursor, from its unchanged archive. The public unw_* names are ours. */
extern __typeof__(unw_init_local) __unw_init_local;
extern __typeof__(unw_step) __unw_step;
extern __typeof__(unw_get_reg) __unw_get_reg;
extern __typeof__(unw_get_fpreg) __unw_get_fpreg;
extern __typeof__(unw_get_proc_info) __unw_get_proc_info;

static unsigned long frames_compared;
static unsigned long instructions_stepped;
static bool stepping;

struct comparison {
  unw_cursor_t ours;
  unw_cursor_t llvms;
  unsigned depth;
};

static void expect_same(const struct comparison *both, const char *what, int number, uint64_t ours,
                        uint64_t llvms) {
  if (ours == llvms)
    return;
  fprintf(stderr, "frame %u: %s (%d) is %#lx, but LLVM's step gives %#lx\n", both->depth, what,
          number, ours, llvms);
  exit(1);
}

static void compare_integer(struct comparison *both, int number) {
  unw_word_t ours = 0;
  unw_word_t llvms = 1;
  unw_get_reg(&both->ours, number, &ours);
  __unw_get_reg(&both->llvms, number, &llvms);
  expect_same(both, "a register", number, ours, llvms);
}

static void compare_float(struct comparison *both, int number) {
  union {
    unw_fpreg_t value;
    uint64_t bits;
  } ours = {0}, llvms = {1};
  unw_get_fpreg(&both->ours, number, &ours.value);
  __unw_get_fpreg(&both->llvms, number, &llvms.value);
  expect_same(both, "a register", number, ours.bits, llvms.bits);
}

/* `context` is where _Unwind_Backtrace has got to: it reads the function's facts from the table. */
static _Unwind_Reason_Code compare_frame(struct _Unwind_Context *context, void *argument) {
  /* Those that preserve_most keeps, less x14, whose slot may hold a nonce; then the usual ones. */
  static const int integers[] = {9,  10, 11, 12, 13, 15, 19, 20,         21,        22,
                                 23, 24, 25, 26, 27, 28, 29, UNW_REG_SP, UNW_REG_IP};
  struct comparison *both = argument;
  if (both->depth++ == 0)
    return _URC_NO_REASON; /* inspect_stack, which has moved on since it filled the cursors */
  const int ours = unw_step(&both->ours);
  expect_same(both, "the step's result", 0, (uint64_t)ours, (uint64_t)__unw_step(&both->llvms));
  for (size_t index = 0; index < sizeof integers / sizeof *integers; ++index)
    compare_integer(both, integers[index]);
  for (int number = UNW_AARCH64_V8; number <= UNW_AARCH64_V15; ++number)
    compare_float(both, number);

  unw_proc_info_t info = {0};
  __unw_get_proc_info(&both->llvms, &info);
  expect_same(both, "the function", 0, _Unwind_GetRegionStart(context), info.start_ip);
  expect_same(both, "the LSDA", 0, (uint64_t)_Unwind_GetLanguageSpecificData(context), info.lsda);
  ++frames_compared;
  return _URC_NO_REASON;
}

void inspect_stack(void) {
  if (stepping)
    return;
  unw_context_t context;
  struct comparison both = {.depth = 0};
  unw_getcontext(&context);
  unw_init_local(&both.ours, &context);
  /* Our unw_getcontext keeps a seal where LLVM has the return address's signing state. */
  memset((uint64_t *)&context + 33, 0, sizeof(uint64_t));
  __unw_init_local(&both.llvms, &context);
  const _Unwind_Reason_Code end = _Unwind_Backtrace(compare_frame, &both);
  expect_same(&both, "the backtrace's result", 0, end, _URC_END_OF_STACK);
  expect_same(&both, "the last step's result", 0, 0, (uint64_t)__unw_step(&both.llvms));
}

void inspect_each_instruction(void (*run)(void)) {
  stepping = true;
  const struct stepping_report report = step_through(run, STEP_ONCE_PER_ADDRESS);
  stepping = false;
  if (report.failures != 0)
    exit(1);
  instructions_stepped += report.instructions;
}

void report_inspections(void) {
  fprintf(stderr, "%lu %lu\n", frames_compared, instructions_stepped);
}
