// The functions of <exception> that read a header or the thread's state.
#include "globals.h"

#include <exception>

extern "C" {
ACS_EXPORT void *__cxa_current_primary_exception();
ACS_EXPORT void __cxa_rethrow_primary_exception(void *object);
ACS_EXPORT void __cxa_decrement_exception_refcount(void *object);
}

// NOLINTBEGIN(bugprone-std-*,performance-unnecessary-value-param): the library's own definitions.
int std::uncaught_exceptions() noexcept {
  return static_cast<int>(acs_current_globals()->uncaught);
}
bool std::uncaught_exception() noexcept { return acs_current_globals()->uncaught != 0; }

std::exception_ptr std::current_exception() noexcept {
  exception_ptr pointer;
  pointer._M_exception_object = __cxa_current_primary_exception();
  return pointer;
}

void std::rethrow_exception(exception_ptr pointer) {
  __cxa_rethrow_primary_exception(pointer._M_exception_object);
  terminate();
}

void std::exception_ptr::_M_release() noexcept {
  __cxa_decrement_exception_refcount(_M_exception_object);
}

const std::type_info *std::exception_ptr::__cxa_exception_type() const noexcept {
  return reinterpret_cast<const type_info *>(
      acs_authenticate(acs_header_before(_M_exception_object)).type);
}
// NOLINTEND(bugprone-std-*,performance-unnecessary-value-param)
