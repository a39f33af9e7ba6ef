/* The personality of C compiled with -fexceptions, whose frames have cleanups and nothing else. */
#include "walk/personality.h"

acs_selector acs_c_selector;
_Unwind_Reason_Code acs_c_personality(int version, _Unwind_Action actions, uint64_t exception_class,
                                      _Unwind_Exception *exception, _Unwind_Context *context);

int64_t acs_c_selector(_Unwind_Exception *exception, uint64_t cleanup, const uint8_t *lsda,
                       uintptr_t action, _Unwind_Context *context, unsigned actions) {
  (void)exception;
  (void)cleanup;
  (void)lsda;
  (void)action;
  (void)context;
  (void)actions;
  return 0;
}

_Unwind_Reason_Code acs_c_personality(int version, _Unwind_Action actions, uint64_t exception_class,
                                      _Unwind_Exception *exception, _Unwind_Context *context) {
  (void)exception_class;
  if (version != 1)
    return _URC_FATAL_PHASE1_ERROR;
  if ((actions & _UA_CLEANUP_PHASE) == 0)
    return _URC_CONTINUE_UNWIND;
  const uint8_t *lsda = (const uint8_t *)_Unwind_GetLanguageSpecificData(context);
  const uint64_t pad = lsda != NULL ? acs_call_site_of(context, lsda).pad : 0;
  return pad != 0 ? acs_request_landing(context, exception, pad, 0) : _URC_CONTINUE_UNWIND;
}
