/* How a personality routine lets the unwinder read the LSDA for it.
 *
 * An ordinary personality learns its frame from a cursor and answers through it, and that memory
 * is writable. One that carries this mark gets its question in registers and answers in one. */
#ifndef ACS_PERSONALITY_H
#define ACS_PERSONALITY_H

/* The routine's third word: no instruction has this encoding. The fourth leads to its selector. */
#define ACS_PERSONALITY_MARK 0x0000ac51

#ifdef __ASSEMBLER__
/* clang-format off */
.macro	marked_personality name, routine, selector
	function \name, 1
	bti	c
	b	\routine
	.word	ACS_PERSONALITY_MARK
	.word	\selector - .
	end_function \name
.endm
/* clang-format on */
#else
#include "acs_lsda.h"
#include "base/internal.h"

#include <unwind.h>

#define ACS_SELECT_NOTHING INT64_MIN

/* Says what a call site's actions do with an exception: the filter that takes it, 0 to run only
 * cleanups, or ACS_SELECT_NOTHING. `cleanup` is the exception's authenticated cleanup function,
 * which tells whose it is. Of `actions`, only _UA_SEARCH_PHASE, _UA_CLEANUP_PHASE and
 * _UA_FORCE_UNWIND have a meaning. A search that has passed no landing pad gives both phases at
 * once, and lands as soon as a filter takes the exception. */
typedef int64_t acs_selector(_Unwind_Exception *exception, uint64_t cleanup, const uint8_t *lsda,
                             uintptr_t action, _Unwind_Context *context, unsigned actions);

ACS_INLINE acs_selector *acs_selector_of(uint64_t personality) {
  const int32_t *words = (const int32_t *)personality;
  if (words[2] != ACS_PERSONALITY_MARK)
    return NULL;
  return (acs_selector *)((uintptr_t)&words[3] + (uintptr_t)(intptr_t)words[3]);
}

/* For the routine's ordinary half, which any unwinder may call. */
ACS_INLINE struct acs_call_site acs_call_site_of(_Unwind_Context *context, const uint8_t *data) {
  int is_exact = 0;
  const uint64_t pc = _Unwind_GetIPInfo(context, &is_exact);
  const uint64_t start = _Unwind_GetRegionStart(context);
  struct acs_lsda lsda;
  const struct acs_call_site none = {false, 0, 0};
  if (!acs_lsda_open(&lsda, data, start, ACS_NO_LIMIT))
    return none;
  return acs_lsda_find(&lsda, pc - (is_exact != 0 ? 0 : 1) - start);
}

ACS_INLINE _Unwind_Reason_Code acs_request_landing(_Unwind_Context *context,
                                                   _Unwind_Exception *exception, uint64_t pad,
                                                   int64_t filter) {
  _Unwind_SetGR(context, 0, (uintptr_t)exception);
  _Unwind_SetGR(context, 1, (uintptr_t)filter);
  _Unwind_SetIP(context, pad);
  return _URC_INSTALL_CONTEXT;
}

#ifdef __cplusplus
extern "C" {
#endif

/* For libc++abi. They are _Unwind_RaiseException and _Unwind_Resume_or_Rethrow, except that they
 * seal no value that comes unauthenticated from memory. */
ACS_EXPORT _Unwind_Reason_Code __acs_raise(_Unwind_Exception *exception, uint64_t exception_class,
                                           uint64_t cleanup);
ACS_EXPORT _Unwind_Reason_Code __acs_rethrow(_Unwind_Exception *exception);

/* Whether it is pthread_exit's, a cancellation's or another forced unwind's. */
ACS_EXPORT bool __acs_is_forced(const _Unwind_Exception *exception);

/* Ends the process if it was not, and so is always true. An exception that another unwinder has
 * raised has no seal, and passes. */
ACS_EXPORT bool __acs_was_raised_as(const _Unwind_Exception *exception, uint64_t exception_class,
                                    uint64_t cleanup);

#ifdef __cplusplus
}
#endif

#endif
#endif
