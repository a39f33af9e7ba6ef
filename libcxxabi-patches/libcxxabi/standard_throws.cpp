// The throws that the language makes on a program's behalf. Stock, each would put an
// uninstrumented frame under an otherwise ordinary exception.
#include <cxxabi.h>
#include <exception>
#include <new>
#include <typeinfo>

namespace __cxxabiv1 {
extern "C" {
void __cxa_bad_cast() { throw std::bad_cast(); }
void __cxa_bad_typeid() { throw std::bad_typeid(); }
void __cxa_throw_bad_array_new_length() { throw std::bad_array_new_length(); }
}
} // namespace __cxxabiv1

[[noreturn]] static void rethrow(const std::exception_ptr &pointer) {
  // Its only member. Copying it would call libc++, which this library cannot.
  __cxxabiv1::__cxa_rethrow_primary_exception(*reinterpret_cast<void *const *>(&pointer));
  std::terminate();
}

// NOLINTNEXTLINE(performance-unnecessary-value-param,bugprone-std-*): the library's own function.
void std::rethrow_exception(std::exception_ptr pointer) { rethrow(pointer); }

void std::nested_exception::rethrow_nested() const { rethrow(__ptr_); }
