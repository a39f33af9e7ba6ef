/* The Itanium ABI's functions that raise, resume and delete exceptions. */
#include "engine.h"
#include "exception_seal.h"
#include "personality.h"
#include "walk.h"

uint64_t acs_stop_functions[ACS_STOP_FUNCTIONS];

/* Returns 0 if the list is full. */
ACS_INLINE uint64_t number_of_stop_function(uint64_t stop) {
  for (uint64_t number = 1; number < ACS_STOP_FUNCTIONS; ++number) {
    uint64_t there = 0;
    if (__atomic_compare_exchange_n(&acs_stop_functions[number], &there, stop, false,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED) ||
        there == stop)
      return number;
  }
  return 0;
}

static _Unwind_Reason_Code raise_exception(_Unwind_Exception *exception) {
  acs_seal_exception(exception, acs_as_thrown(exception), 0);
  const _Unwind_Reason_Code found = acs_walk(exception, ACS_WALK_SEARCH);
  if (found != _URC_HANDLER_FOUND)
    return found;
  /* The procedure call standard has SME's ZA storage off when a handler starts. */
  if (acs_registry.has_sme && __libunwind_Registers_arm64_za_disable() != 0)
    return _URC_FATAL_PHASE2_ERROR;
  return acs_walk(exception, ACS_WALK_CLEAN_UP);
}

ACS_EXPORT _Unwind_Reason_Code _Unwind_RaiseException(_Unwind_Exception *exception)
    __attribute__((alias("raise_exception")));

ACS_EXPORT void _Unwind_Resume(_Unwind_Exception *exception) {
  acs_walk(exception, ACS_WALK_CLEAN_UP);
  acs_fatal("_Unwind_Resume found no frame to continue in");
}

/* A tail call, so that the stop function sees the caller's frame first. */
ACS_EXPORT ACS_REGISTERS_ONLY _Unwind_Reason_Code _Unwind_ForcedUnwind(_Unwind_Exception *exception,
                                                                       _Unwind_Stop_Fn stop,
                                                                       void *parameter) {
  struct acs_raised raised = acs_as_thrown(exception);
  raised.stop = (uint64_t)stop;
  raised.stop_parameter = (uint64_t)parameter;
  const uint64_t number = stop != NULL ? number_of_stop_function(raised.stop) : 0;
  if (number == 0)
    return _URC_FATAL_PHASE2_ERROR;
  acs_seal_exception(exception, raised, number);
  return acs_walk(exception, ACS_WALK_CLEAN_UP);
}

ACS_EXPORT _Unwind_Reason_Code _Unwind_Resume_or_Rethrow(_Unwind_Exception *exception) {
  if (exception->private_1 % ACS_STOP_FUNCTIONS == 0)
    return raise_exception(exception);
  return acs_walk(exception, ACS_WALK_CLEAN_UP);
}

/* An exception may be deleted without ever being raised, so only C++'s are known to be sealed:
 * their own runtime deletes them by other means unless another language has caught them. */
ACS_EXPORT void _Unwind_DeleteException(_Unwind_Exception *exception) {
  const struct acs_raised raised = acs_unseal_exception(exception);
  if (!raised.intact && acs_is_cxx_class(raised.exception_class))
    __acs_violation(ACS_FORGED_EXCEPTION, 0, (uint64_t)__builtin_return_address(0) - 1);
  if (raised.cleanup != 0)
    ((void (*)(_Unwind_Reason_Code, _Unwind_Exception *))raised.cleanup)(
        _URC_FOREIGN_EXCEPTION_CAUGHT, exception);
}

/* What the dynamic linker has bound the name to, in RELRO. */
static _Unwind_Reason_Code (*const volatile bound_raise)(_Unwind_Exception *)
    __attribute__((section(".data.rel.ro.acs"))) = _Unwind_RaiseException;

bool __acs_exception_is_intact(const _Unwind_Exception *exception) {
  return bound_raise != raise_exception || acs_unseal_exception(exception).intact;
}
