/* Looks at the caller's stack without leaving it. */
#include "walk/cursor_step.h"
#include "walk/trace.h"

#include <acs.h>
#include <execinfo.h>
#include <libunwind.h>
#include <unwind.h>

/* Leaves the cursor on the function that it is inlined into. */
ACS_INLINE void start_here(struct acs_cursor *cursor) {
  acs_start_here(cursor);
  cursor->depth = UINT32_MAX; /* the caller is frame 0 */
}

ACS_EXPORT _Unwind_Reason_Code _Unwind_Backtrace(_Unwind_Trace_Fn trace, void *argument) {
  struct acs_cursor cursor;
  start_here(&cursor);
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
  enum { BATCH = 32 };
  struct acs_cursor cursor;
  start_here(&cursor);
  for (;;) {
    void *addresses[BATCH];
    void **next = addresses;
    const enum acs_step status = acs_trace(&cursor, &next, addresses + BATCH);
    if (status != ACS_STEP_DONE)
      return result_of(status);
  }
}

enum acs_result acs_backtrace(void **addresses, size_t capacity, size_t *count) {
  struct acs_cursor cursor;
  void **next = addresses;
  start_here(&cursor);
  const enum acs_step status = acs_trace(&cursor, &next, addresses + capacity);
  *count = (size_t)(next - addresses);
  return result_of(status);
}

static int list_callers(void **addresses, int capacity) {
  struct acs_cursor cursor;
  void **next = addresses;
  start_here(&cursor);
  if (capacity > 0)
    acs_trace(&cursor, &next, addresses + capacity);
  return (int)(next - addresses);
}

/* Weak, since a static program may have its own of either. glibc's backtrace would call back for
 * each frame, and load a library on its first call. */
ACS_EXPORT __typeof__(unw_backtrace) unw_backtrace __attribute__((weak, alias("list_callers")));
ACS_EXPORT __typeof__(backtrace) backtrace __attribute__((weak, alias("list_callers")));
