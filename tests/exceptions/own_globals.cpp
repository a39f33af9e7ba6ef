// A fiber runtime defines __cxa_get_globals, so that each fiber handles exceptions of its own.
#include "require.h"

#include <cxxabi.h>
#include <exception>
#include <typeinfo>
#include <ucontext.h>

struct Fiber {
  void *caught;
  unsigned uncaught;
  ucontext_t context;
};

namespace {
Fiber fibers[2];
int current;

void yield() {
  current ^= 1;
  swapcontext(&fibers[current ^ 1].context, &fibers[current].context);
}

struct YieldsWhileUnwinding {
  ~YieldsWhileUnwinding() {
    yield();
    REQUIRE(std::uncaught_exceptions() == 1);
    REQUIRE(fibers[current].uncaught == 1);
  }
};

template <class Type> void throw_while_the_other_does(const std::exception_ptr &kept) {
  const YieldsWhileUnwinding yields;
  if (kept != nullptr)
    std::rethrow_exception(kept);
  throw Type{7};
}

// The fibers take turns, so each step runs while the other is at the same step.
template <class Type> void handle() {
  std::exception_ptr kept;
  for (int round = 0; round < 2; ++round) {
    try {
      try {
        throw_while_the_other_does<Type>(kept);
      } catch (Type) {
        yield();
        REQUIRE(fibers[current].caught != nullptr);
        REQUIRE(*abi::__cxa_current_exception_type() == typeid(Type));
        kept = std::current_exception();
        const YieldsWhileUnwinding yields;
        throw;
      }
    } catch (Type value) {
      yield();
      REQUIRE(value == 7 && std::uncaught_exceptions() == 0);
    }
    REQUIRE(fibers[current].caught == nullptr);
  }
}

void second() {
  handle<long>();
  // A fiber ends with the terminate handler that its own exception was thrown with.
  std::set_terminate([] { _Exit(0); });
  try {
    throw 1L;
  } catch (long) {
    yield();
    std::terminate();
  }
}
} // namespace

extern "C" Fiber *__cxa_get_globals() { return &fibers[current]; }
extern "C" Fiber *__cxa_get_globals_fast() { return &fibers[current]; }

int main() {
  static char stack[1 << 18];
  getcontext(&fibers[1].context);
  fibers[1].context.uc_stack = {stack, 0, sizeof stack};
  makecontext(&fibers[1].context, second, 0);
  handle<int>();
  yield();
  std::set_terminate([] { REQUIRE(false); });
  try {
    throw 1;
  } catch (int) {
    yield();
  }
  return 1;
}
