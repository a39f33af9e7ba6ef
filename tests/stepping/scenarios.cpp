#include "scenarios.h"

#include "stepper.h"

#include <setjmp.h>
#include <unistd.h>
#include <unwind.h>

namespace {

using Callback = long (*)();

volatile long one = 1;

// Adds one to `callback`'s result, and gives every callee-saved register a new value meanwhile.
template <Callback callback> [[gnu::noinline]] long busy() {
  asm volatile(".irp number, 19, 20, 21, 22, 23, 24, 25, 26, 27\n"
               "add x\\number, x\\number, #\\number\n"
               ".endr\n"
               ".irp number, 8, 9, 10, 11, 12, 13, 14, 15\n"
               "fmov d\\number, x19\n"
               ".endr" ::
                   : "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "d8", "d9",
                     "d10", "d11", "d12", "d13", "d14", "d15");
  return callback() + 1;
}

template <Callback callback> [[gnu::noinline]] long with_alloca() {
  auto *word = static_cast<volatile long *>(__builtin_alloca(64 * static_cast<size_t>(one)));
  *word = 1;
  return callback() + *word;
}

template <Callback callback> [[gnu::noinline]] long in_library() {
  return call_from_library(callback);
}

template <Callback callback> [[gnu::noinline]] long in_unprotected() {
  return call_from_unprotected(callback);
}

[[gnu::noinline]] long leaf() { return one; }

// Left alone, LLVM pairs the save of x19 with the later store to the word beside its slot.
[[gnu::noinline]] long leaf_with_lone_save() {
  long words[2];
  words[1] = one * one * one;
  asm volatile("" ::"r"(words), "m"(words[1]) : "x19");
  return 1;
}

// Needs its frame on both paths, and its link on one.
template <Callback callback, long calls> [[gnu::noinline]] long linking_late() {
  long kept = one;
  asm volatile("" : "+r"(kept) : : "x19");
  return kept == calls ? callback() + 1 : 1;
}

struct Base {
  long value = 10;
};
struct Derived : Base {};

[[gnu::noinline]] long thrower() { throw Derived(); }

long destroyed;
struct Counted {
  ~Counted() { destroyed += one; }
};

template <Callback callback> [[gnu::noinline]] long with_destructor() {
  const Counted counted;
  return callback();
}

template <Callback callback> [[gnu::noinline]] long rethrowing() {
  try {
    return callback();
  } catch (...) {
    throw;
  }
}

template <Callback callback> [[gnu::noinline]] long catching() {
  destroyed = 0;
  try {
    return callback();
  } catch (const Base &error) {
    return error.value + destroyed;
  }
}

sigjmp_buf *target;

[[gnu::noinline]] long jumper() { siglongjmp(*target, 1); }

template <Callback callback, int saves_mask> [[gnu::noinline]] long setting() {
  sigjmp_buf buffer;
  target = &buffer;
  if (sigsetjmp(buffer, saves_mask) != 0)
    return 20;
  return callback();
}

volatile long handled;

template <Callback callback> [[gnu::noinline]] long in_handler() {
  signal(SCENARIO_SIGNAL, [](int) { handled = callback(); });
  kill(getpid(), SCENARIO_SIGNAL);
  return handled;
}

// Looks at two frames.
[[gnu::noinline]] long tracer() {
  long frames = 0;
  _Unwind_Backtrace(
      [](_Unwind_Context *, void *count) {
        return ++*static_cast<long *>(count) < 2 ? _URC_NO_REASON : _URC_NORMAL_STOP;
      },
      &frames);
  return frames;
}

} // namespace

const Scenario scenarios[] = {
    {"call and return", busy<with_alloca<in_library<busy<leaf>>>>, 5, 0, 0},
    {"leaf that saves one register", busy<in_library<leaf_with_lone_save>>, 3, 0, 0},
    {"late links", busy<linking_late<in_library<linking_late<leaf, 0>>, 1>>, 4, 0, 0},
    {"throw", busy<catching<busy<with_destructor<with_alloca<in_library<thrower>>>>>>, 12, 2, 0},
    {"rethrow", catching<rethrowing<busy<thrower>>>, 10, 3, 0},
    {"setjmp that returns once", busy<setting<leaf, 1>>, 2, 0, 0},
    {"longjmp", busy<setting<busy<with_alloca<in_library<jumper>>>, 0>>, 21, 1, 0},
    {"siglongjmp", busy<setting<busy<jumper>, 1>>, 21, 1, 0},
    {"signal handler", busy<in_handler<busy<leaf>>>, 3, 0, 1},
    {"backtrace", busy<tracer>, 3, 0, 0},
    {}};

const Scenario slow_scenarios[] = {
    {"longjmp out of a handler", busy<setting<in_handler<busy<jumper>>, 1>>, 21, 1, 1},
    {"throw through unprotected code", catching<busy<in_unprotected<thrower>>>, 10, 1, 0},
    {}};
