// A plugin that the tests link with a hidden copy of libc++, or with one of two shared ones.
#include "private_runtime.h"

namespace {
struct Error {
  int *destroyed;
  ~Error() { ++*destroyed; }
};

std::exception_ptr never_thrown(int *destroyed) {
  return std::make_exception_ptr(Error{destroyed});
}

std::exception_ptr thrown(int *destroyed) try { throw Error{destroyed}; } catch (...) {
  return std::current_exception();
}

void fail(std::promise<int> *promise, int *destroyed) {
  promise->set_exception(never_thrown(destroyed));
}

void release(std::exception_ptr *pointer) { *pointer = nullptr; }

__attribute__((noinline)) void throw_past_destructor(int *destroyed) {
  const Error local{destroyed};
  throw 1;
}

bool catches_its_own() {
  int destroyed = 0;
  try {
    throw_past_destructor(&destroyed);
  } catch (int) {
  }
  return destroyed == 1 && std::uncaught_exceptions() == 0;
}
} // namespace

extern "C" const Offers offers = {never_thrown, thrown, fail, release, catches_its_own};
extern "C" bool works() { return catches_its_own(); }
