#include "calls.h"

#include <acs.h>
#include <stdlib.h>
#include <unwind.h>

enum { DEEPEST = 64, LONGEST_LANDING = 32, HANDLER_FRAMES = 5 };

static struct call {
  struct frame caller;
  bool is_trampoline; /* under -facs-signals, backtraces leave it out */
} calls[DEEPEST];
static unsigned depth;

struct backtrace {
  uint64_t pc;
  unsigned count;
  struct frame callers[DEEPEST];
};

/* During its last instructions a final jump shows the stack that it is about to make. Backtraces
 * that differ from the calls wait here until the next branch tells if that was the reason. */
static struct backtrace doubtful[LONGEST_LANDING];
static unsigned doubts;

void forget_calls(void) { depth = doubts = 0; }

static void push(const mcontext_t *context, uint64_t pc, bool is_trampoline) {
  if (depth == DEEPEST)
    abort();
  calls[depth] = (struct call){frame_of_context(context), is_trampoline};
  calls[depth++].caller.pc = pc;
}

/* Compares the backtrace from its caller `*at` up, and leaves `*at` on the first wrong one. */
static const char *compare_with_calls(const struct backtrace *trace, unsigned *at) {
  for (unsigned left = depth; left-- != 0;) {
    if (*at == trace->count)
      return "the frame itself";
    if (calls[left].is_trampoline && trace->callers[*at].pc != calls[left].caller.pc)
      continue;
    const char *wrong = difference(&trace->callers[*at], &calls[left].caller);
    if (wrong != NULL)
      return wrong;
    ++*at;
  }
  return NULL;
}

static void fail_doubtful(void) {
  for (unsigned index = 0; index < doubts; ++index) {
    unsigned at = 0;
    const char *wrong = compare_with_calls(&doubtful[index], &at);
    fail_at(doubtful[index].pc, "caller %u of %u: %s is wrong", at + 1, depth, wrong);
  }
  doubts = 0;
}

/* The target may be shown where it lands, or still at the call that it made. */
static bool foresaw_landing(const struct backtrace *trace, struct frame target, uint64_t call) {
  unsigned at = 1;
  if (trace->count == 0)
    return false;
  if (trace->callers[0].pc == call)
    target.pc = call;
  return difference(&trace->callers[0], &target) == NULL && compare_with_calls(trace, &at) == NULL;
}

static void follow_return(const mcontext_t *context) {
  const unsigned before = depth;
  while (depth != 0 && calls[depth - 1].caller.sp <= context->sp)
    --depth;
  if (depth + 1 == before && calls[depth].caller.pc == context->pc) {
    ++depth;
    fail_doubtful();
    --depth;
    return;
  }
  ++report.landings;
  for (; doubts != 0; --doubts)
    if (!foresaw_landing(&doubtful[doubts - 1], frame_of_context(context), calls[depth].caller.pc))
      fail_at(doubtful[doubts - 1].pc, "the backtrace is neither the jump's nor its target's");
}

/* The runtime's C code ends some calls by branching into the middle of its caller. */
static bool branched_into_caller(const mcontext_t *context) {
  if (depth == 0 || calls[depth - 1].caller.sp != context->sp)
    return false;
  const void *caller = _Unwind_FindEnclosingFunction((void *)(calls[depth - 1].caller.pc - 2));
  return caller != (void *)context->pc &&
         caller == _Unwind_FindEnclosingFunction((void *)(context->pc + 2));
}

void follow_flow(enum flow flow, const mcontext_t *context) {
  if (flow == FLOW_RETURN)
    follow_return(context);
  else if (flow != FLOW_NEXT)
    fail_doubtful();
  if (flow == FLOW_CALL)
    push(context, context->regs[30], false);
  if (flow == FLOW_BRANCH && branched_into_caller(context))
    --depth;
  report.stubs += flow == FLOW_STUB;
}

void follow_interruption(const mcontext_t *context) {
  fail_doubtful();
  push(context, context->pc, false);
}

void follow_handler_entry(const mcontext_t *context) {
  push(context, context->regs[30], true);
  ++report.handlers;
}

void follow_signal_return(void) {
  fail_doubtful();
  --depth;
}

static bool step_to(unw_cursor_t *cursor, const struct frame *wanted) {
  for (int left = HANDLER_FRAMES; left != 0 && unw_step(cursor) > 0; --left) {
    const struct frame frame = frame_of_cursor(cursor);
    if (difference(&frame, wanted) == NULL)
      return true;
  }
  return false;
}

void check_backtrace(const mcontext_t *interrupted) {
  const struct frame innermost = frame_of_context(interrupted);
  /* Not on to the C library's start-up frames, which would take most of the time. */
  void *addresses[DEEPEST + HANDLER_FRAMES];
  size_t count = 0;
  const enum acs_result result = acs_backtrace(addresses, depth + HANDLER_FRAMES, &count);
  if (result != ACS_OK)
    fail_at(innermost.pc, "acs_backtrace returns %d after %zu frames", result, count);

  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  if (!step_to(&cursor, &innermost)) {
    fail_at(innermost.pc, "the backtrace misses the interrupted frame");
    return;
  }
  if (doubts == LONGEST_LANDING)
    fail_doubtful();
  struct backtrace *trace = &doubtful[doubts];
  trace->pc = innermost.pc;
  for (trace->count = 0; trace->count < depth && unw_step(&cursor) > 0; ++trace->count)
    trace->callers[trace->count] = frame_of_cursor(&cursor);
  unsigned at = 0;
  doubts += compare_with_calls(trace, &at) != NULL;
}
