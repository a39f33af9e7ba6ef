/* Looks at the caller's stack without leaving it. */
#include "foreign/engine.h"

#include <acs.h>
#include <unwind.h>

/* Leaves the cursor on the function that it is inlined into. */
ACS_INLINE void start_here(struct acs_cursor *cursor, struct acs_engine *engine) {
  acs_capture(cursor);
  acs_start_cursor(cursor, acs_start_engine(engine));
  cursor->depth = UINT32_MAX; /* the caller is frame 0 */
}

ACS_EXPORT _Unwind_Reason_Code _Unwind_Backtrace(_Unwind_Trace_Fn trace, void *argument) {
  struct acs_cursor cursor;
  struct acs_engine engine;
  start_here(&cursor, &engine);
  for (;;) {
    const enum acs_step status = acs_inspect_step(&cursor);
    if (status != ACS_STEP_DONE)
      return acs_is_tampered(status) ? _URC_FATAL_PHASE1_ERROR : _URC_END_OF_STACK;
    const _Unwind_Reason_Code reason = trace((_Unwind_Context *)&cursor, argument);
    if (reason != _URC_NO_REASON)
      return reason;
  }
}

static enum acs_result result_of(enum acs_step last) {
  if (acs_is_tampered(last))
    return ACS_BROKEN_CHAIN;
  return last == ACS_STEP_NO_INFO ? ACS_NO_UNWIND_INFO : ACS_OK;
}

enum acs_result acs_verify_chain(void) {
  struct acs_cursor cursor;
  struct acs_engine engine;
  start_here(&cursor, &engine);
  enum acs_step status = ACS_STEP_DONE;
  while (status == ACS_STEP_DONE)
    status = acs_inspect_step(&cursor);
  return result_of(status);
}

enum acs_result acs_backtrace(void **addresses, size_t capacity, size_t *count) {
  struct acs_cursor cursor;
  struct acs_engine engine;
  start_here(&cursor, &engine);
  for (*count = 0; *count < capacity; ++*count) {
    const enum acs_step status = acs_inspect_step(&cursor);
    if (status != ACS_STEP_DONE)
      return result_of(status);
    addresses[*count] = (void *)cursor.regs.pc;
  }
  return ACS_OK;
}
