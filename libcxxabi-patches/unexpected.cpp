// What follows when an exception breaks a dynamic exception specification.
#include "globals.h"
#include "handlers.h"
#include "specification.h"
#include "terminate.h"

#include <exception>
#include <typeinfo>

// libstdc++'s <cxxabi.h> would clash with globals.h.
extern "C" {
ACS_EXPORT void *__cxa_begin_catch(void *exception) noexcept;
ACS_EXPORT void __cxa_end_catch();
[[noreturn]] ACS_EXPORT void __cxa_call_unexpected(void *exception);
}

namespace {
struct EndCatch {
  ~EndCatch() { __cxa_end_catch(); }
};

// Nothing records which specification it broke, so nothing that the handler throws can pass.
[[noreturn]] void handle_foreign(_Unwind_Exception *exception) {
  acs_catch_unhandled(exception);
  try {
    acs_run_unexpected(__atomic_load_n(&__cxa_unexpected_handler, __ATOMIC_ACQUIRE));
  } catch (...) {
    std::terminate();
  }
}
} // namespace

void __cxa_call_unexpected(void *exception) {
  auto *unwind = static_cast<_Unwind_Exception *>(exception);
  // It has entered the pad of a throw() only for the destructors.
  if (__acs_is_forced(unwind))
    _Unwind_Resume(unwind);
  const acs_header *header = acs_header_of(unwind);
  const acs_thrown old = acs_authenticate(header);
  if (!old.is_native)
    handle_foreign(unwind);
  const acs_catch broken = acs_authenticate_catch(header);
  __cxa_begin_catch(exception);
  const EndCatch end_old;
  try {
    acs_run_unexpected(old.unexpected);
  } catch (...) {
    const acs_thrown next = acs_authenticate(acs_current_globals()->caught);
    if (next.is_native &&
        acs_specification_allows(broken.lsda, broken.filter, next.type, next.object))
      throw;
    std::bad_exception substitute;
    const auto *type = reinterpret_cast<const acs_type *>(&typeid(std::bad_exception));
    if (acs_specification_allows(broken.lsda, broken.filter, type, &substitute))
      throw std::bad_exception();
  }
  acs_run_terminate(old.terminate);
}
