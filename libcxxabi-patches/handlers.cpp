// Runs terminate and unexpected handlers. It is C++ because it catches what they throw.
#include "header.h"

#include <cxxabi.h>
#include <exception>
#include <new>
#include <typeinfo>

extern "C" {
[[noreturn]] void __abort_message(const char *format, ...);
#pragma GCC visibility push(default)
extern acs_handler_function *__cxa_terminate_handler;
extern acs_handler_function *__cxa_unexpected_handler;
extern acs_handler_function *__cxa_new_handler;
[[noreturn]] void __cxa_call_unexpected(void *exception);
#pragma GCC visibility pop
}

// The wording is libc++abi's, since programs' own tests look for it.
void acs_run_terminate(acs_handler_function *handler) {
  try {
    handler();
  } catch (...) {
    __abort_message("terminate_handler unexpectedly threw an exception");
  }
  __abort_message("terminate_handler unexpectedly returned");
}

[[noreturn]] static void run_unexpected(acs_handler_function *handler) {
  handler();
  __abort_message("unexpected_handler unexpectedly returned");
}

// NOLINTBEGIN(bugprone-std-namespace-modification): these are the library's own definitions.
namespace std {
terminate_handler get_terminate() noexcept {
  return __atomic_load_n(&__cxa_terminate_handler, __ATOMIC_ACQUIRE);
}

new_handler get_new_handler() noexcept {
  return __atomic_load_n(&__cxa_new_handler, __ATOMIC_ACQUIRE);
}

unexpected_handler get_unexpected() noexcept {
  return __atomic_load_n(&__cxa_unexpected_handler, __ATOMIC_ACQUIRE);
}

void unexpected() { run_unexpected(get_unexpected()); }
} // namespace std
// NOLINTEND(bugprone-std-namespace-modification)

namespace {
struct EndCatch {
  ~EndCatch() { __cxxabiv1::__cxa_end_catch(); }
};
} // namespace

// An exception has broken a dynamic exception specification, which C++14 and earlier have.
void __cxa_call_unexpected(void *exception) {
  const acs_header *header = acs_header_of(static_cast<_Unwind_Exception *>(exception));
  const acs_thrown old = acs_authenticate(header);
  if (!old.is_native) // Nothing records which specification it broke.
    acs_terminate_with(static_cast<_Unwind_Exception *>(exception));
  const acs_catch broken = acs_authenticate_catch(header);
  __cxxabiv1::__cxa_begin_catch(exception);
  const EndCatch end_old;
  try {
    run_unexpected(old.unexpected);
  } catch (...) {
    const acs_thrown next = acs_authenticate(acs_globals.caught);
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
