/* The Itanium ABI's functions that raise, resume and delete exceptions. */
#include "abi/context.h"
#include "walk/exception_seal.h"
#include "walk/personality.h"
#include "walk/walk.h"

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

ACS_INLINE _Unwind_Reason_Code run_both_phases(_Unwind_Exception *exception,
                                               uint64_t exception_class, uint64_t cleanup) {
  acs_seal_exception(
      exception, (struct acs_raised){.exception_class = exception_class, .cleanup = cleanup}, 0);
  return acs_walk(exception, ACS_WALK_SEARCH);
}

static _Unwind_Reason_Code raise_exception(_Unwind_Exception *exception) {
  const struct acs_raised thrown = acs_as_thrown(exception);
  return run_both_phases(exception, thrown.exception_class, thrown.cleanup);
}

ACS_EXPORT _Unwind_Reason_Code _Unwind_RaiseException(_Unwind_Exception *exception)
    __attribute__((alias("raise_exception")));

ACS_EXPORT void _Unwind_Resume(_Unwind_Exception *exception) {
  acs_walk(exception, ACS_WALK_CLEAN_UP | ACS_WALK_MUST_LAND);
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

ACS_INLINE struct acs_raised authenticate(const _Unwind_Exception *exception,
                                          struct acs_claimed_raise claimed) {
  ACS_REQUIRE_SEAL(acs_exception_seal(exception, claimed.raised), claimed.seal,
                   ACS_FORGED_EXCEPTION, 0, ACS_CALLERS_SITE);
  return claimed.raised;
}

static _Unwind_Reason_Code raise_again(_Unwind_Exception *exception) {
  const struct acs_raised raised = authenticate(exception, acs_claimed_raise(exception));
  if (raised.stop != 0)
    return acs_walk(exception, ACS_WALK_CLEAN_UP);
  return run_both_phases(exception, raised.exception_class, raised.cleanup);
}

/* Some runtimes raise new exceptions with this too. */
ACS_EXPORT _Unwind_Reason_Code _Unwind_Resume_or_Rethrow(_Unwind_Exception *exception) {
  return exception->private_1 == 0 ? raise_exception(exception) : raise_again(exception);
}

/* An exception may be deleted without ever being raised, so only C++'s are known to be sealed:
 * their own runtime deletes them by other means unless another language has caught them. */
ACS_EXPORT void _Unwind_DeleteException(_Unwind_Exception *exception) {
  const struct acs_claimed_raise claimed = acs_claimed_raise(exception);
  const struct acs_raised raised = acs_is_cxx_class(claimed.raised.exception_class)
                                       ? authenticate(exception, claimed)
                                       : claimed.raised;
  if (raised.cleanup != 0)
    ((void (*)(_Unwind_Reason_Code, _Unwind_Exception *))raised.cleanup)(
        _URC_FOREIGN_EXCEPTION_CAUGHT, exception);
}

/* What the dynamic linker has bound the names to: us, a tracer that wraps us, or in an unprotected
 * program its own unwinder. */
typedef _Unwind_Reason_Code raiser(_Unwind_Exception *);
#define IN_RELRO __attribute__((section(".data.rel.ro.acs")))
static raiser *const volatile bound_raise IN_RELRO = _Unwind_RaiseException;
static raiser *const volatile bound_rethrow IN_RELRO = _Unwind_Resume_or_Rethrow;
static __typeof__(_Unwind_SetIP) *const volatile bound_set_ip IN_RELRO = _Unwind_SetIP;

ACS_INLINE bool raises_directly(void) { return bound_raise == raise_exception; }

/* A tracer takes the names that raise. Another unwinder must also take those that work on its
 * contexts. Even then the exception may have come by us, and then it has the mark. */
ACS_INLINE bool is_another_unwinders(const _Unwind_Exception *exception) {
  return !raises_directly() && bound_set_ip != acs_set_ip &&
         (ACS_READ_ONCE(exception->private_1) & ACS_RAISED_MARK) == 0;
}

_Unwind_Reason_Code __acs_raise(_Unwind_Exception *exception, uint64_t exception_class,
                                uint64_t cleanup) {
  return raises_directly() ? run_both_phases(exception, exception_class, cleanup)
                           : bound_raise(exception);
}

_Unwind_Reason_Code __acs_rethrow(_Unwind_Exception *exception) {
  return raises_directly() ? raise_again(exception) : bound_rethrow(exception);
}

bool __acs_is_forced(const _Unwind_Exception *exception) {
  if (is_another_unwinders(exception))
    return exception->private_1 != 0;
  return authenticate(exception, acs_claimed_raise(exception)).stop != 0;
}

bool __acs_was_raised_as(const _Unwind_Exception *exception, uint64_t exception_class,
                         uint64_t cleanup) {
  if (is_another_unwinders(exception))
    return true;
  struct acs_claimed_raise claimed = acs_claimed_raise(exception);
  claimed.raised.exception_class = exception_class;
  claimed.raised.cleanup = cleanup;
  authenticate(exception, claimed);
  return true;
}
