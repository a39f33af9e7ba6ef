// What the scenarios that provoke each guard share. Their control is the runtime without that
// guard.
#ifndef TESTS_GUARDS_MISUSE_H
#define TESTS_GUARDS_MISUSE_H

#include "foreign/scenario.h"

#include <acs.h>
#include <csetjmp>
#include <cstdio>
#include <cstring>
#include <unistd.h>

using Action = void();

extern "C" {
// frames.S: uninstrumented functions that call `action`.
using Through = void(Action *action);
Through plain_frame, frame_by_rules, frame_without_cfi, frame_with_personality;
/// Enters `function` with SP at `frame` and `ret` in x30, and a handler's arguments.
[[noreturn]] void enter(const void *function, void *frame, const void *ret);
void signal_trampoline();

int __acs_run_main(int, char **, char **, Action *action);
}

#define UNPROTECTED __attribute__((noinline, disable_tail_calls)) ACS_UNPROTECTED

/// A frame record, and the saved x28 above it.
struct Record {
  uint64_t caller, ret, token;
};
#define OWN_RECORD (*static_cast<volatile Record *>(__builtin_frame_address(0)))

template <class Type> uint64_t address_of(Type *pointer) {
  return reinterpret_cast<uint64_t>(pointer);
}

/// Ends a child without a refusal.
inline void went_on() { _exit(0); }

struct MustNotRun {
  ~MustNotRun() { went_on(); }
};

/// Without its guard, a walk may never end.
inline void limit_time() { alarm(10); }

template <Action *action> void limited() {
  limit_time();
  action();
}

#define EXPECT_REFUSAL(kind, ...)                                                                  \
  CHECK(strstr(refusal_of(limited<__VA_ARGS__>), "acs: " kind) != nullptr)

template <Through *through, Action *action> FRAME void below() { through(action); }

template <Action *action> FRAME void below_root() { __acs_run_main(0, nullptr, nullptr, action); }

template <Action *action> FRAME void below_broken_link() {
  OWN_RECORD.ret = OWN_RECORD.ret + 4;
  action();
  went_on();
}

template <Action *action> FRAME void below_alloca() {
  static volatile size_t size = 32;
  asm volatile("" : : "r"(__builtin_alloca(size)) : "memory");
  action();
}

inline jmp_buf buffer;

inline FRAME void jump() { longjmp(buffer, 1); }

template <Action *action> FRAME void below_setjmp() {
  if (setjmp(buffer) != 0)
    went_on();
  action();
}

inline FRAME void fail() { throw 1; }

template <Action *action> FRAME void below_catch() {
  try {
    action();
  } catch (int) {
    went_on();
  }
}

template <class Cleanup, Action *action> FRAME void below_cleanup() {
  const Cleanup cleanup;
  action();
}

#endif
