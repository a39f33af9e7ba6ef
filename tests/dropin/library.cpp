#include "library.h"

#include <stdio.h>

namespace {

__attribute__((noinline)) void throw_int() { throw 42; }

int catch_int(void (*function)()) {
  try {
    function();
  } catch (int value) {
    return value;
  }
  return 0;
}

struct Lifetime {
  int caught = catch_int(throw_int) == 42 ? 1 : 0;
  int *count = &caught;
  ~Lifetime() { *count += catch_int(throw_int) == 42 ? 1 : 0; }
} lifetime;

void count_catches_in(int *count) {
  *count = lifetime.caught;
  lifetime.count = count;
}

void guard(void (*function)()) {
  const struct Guard {
    ~Guard() { puts("destroyed"); }
  } guard;
  function();
}

void break_link(void (*function)()) {
  volatile auto &saved_return = static_cast<unsigned long *>(__builtin_frame_address(0))[1];
  saved_return = saved_return + 4;
  function();
  __asm__ volatile("");
}

} // namespace

const library protected_library = {count_catches_in, guard, catch_int, throw_int, break_link};
