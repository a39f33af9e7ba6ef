// A tracer wraps the functions that raise. The C++ runtime must still tell a forced unwind, which
// passes an exception specification, from an exception, which must not.
#include "require.h"

#include <dlfcn.h>
#include <exception>
#include <pthread.h>
#include <unwind.h>

namespace {
int traced;
int unexpected;
int destroyed;

_Unwind_Reason_Code trace(const char *name, _Unwind_Exception *exception) {
  ++traced;
  return reinterpret_cast<decltype(&_Unwind_RaiseException)>(dlsym(RTLD_NEXT, name))(exception);
}

struct Counted {
  ~Counted() { ++destroyed; }
};

void (*volatile action)();

[[gnu::noinline]] void only_char() throw(char) { action(); }

[[gnu::noinline]] void nothing() throw() {
  const Counted local;
  action();
}

bool is_replaced(void (*thrower)()) {
  action = thrower;
  try {
    only_char();
  } catch (char) {
    return true;
  } catch (...) {
    return false;
  }
  return false;
}

void rethrow() {
  try {
    throw 1;
  } catch (int) {
    throw;
  }
}
} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
_Unwind_Reason_Code _Unwind_RaiseException(_Unwind_Exception *exception) {
  return trace(__func__, exception);
}

_Unwind_Reason_Code _Unwind_Resume_or_Rethrow(_Unwind_Exception *exception) {
  return trace(__func__, exception);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int main() {
  std::set_unexpected([] {
    ++unexpected;
    throw 'c';
  });
  REQUIRE(is_replaced([] { throw 1; }));
  REQUIRE(is_replaced(rethrow));
  REQUIRE(is_replaced([] { std::rethrow_exception(std::make_exception_ptr(1)); }));
  REQUIRE(unexpected == 3 && traced >= 6);

  action = [] { pthread_exit(nullptr); };
  pthread_t thread;
  const auto run = [](void *) -> void * {
    nothing();
    return nullptr;
  };
  REQUIRE(pthread_create(&thread, nullptr, run, nullptr) == 0);
  REQUIRE(pthread_join(thread, nullptr) == 0);
  REQUIRE(unexpected == 3 && destroyed == 1);
}
