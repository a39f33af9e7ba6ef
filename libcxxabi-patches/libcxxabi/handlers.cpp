// Runs terminate and unexpected handlers. It is C++ because it catches what they throw.
#include "handlers.h"

#include <exception>
#include <new>

extern "C" ACS_EXPORT acs_handler_function *__cxa_new_handler;
extern "C" [[noreturn]] void __abort_message(const char *format, ...);

// The wording is libc++abi's, since programs' own tests look for it.
void acs_run_terminate(acs_handler_function *handler) {
  try {
    handler();
  } catch (...) {
    __abort_message("terminate_handler unexpectedly threw an exception");
  }
  __abort_message("terminate_handler unexpectedly returned");
}

void acs_run_unexpected(acs_handler_function *handler) {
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

void unexpected() { acs_run_unexpected(get_unexpected()); }
} // namespace std
// NOLINTEND(bugprone-std-namespace-modification)
