// A signal frame that no kernel made.
#ifndef TESTS_GUARDS_FORGED_SIGNAL_H
#define TESTS_GUARDS_FORGED_SIGNAL_H

#include "misuse.h"

#include <csignal>
#include <sys/mman.h>
#include <ucontext.h>

struct SignalFrame {
  siginfo_t info;
  ucontext_t context;

  /// At the top of a new stack. Only its first `readable` bytes are mapped.
  static SignalFrame *make(size_t readable = sizeof(siginfo_t) + sizeof(ucontext_t)) {
    constexpr size_t SIZE = 1 << 18;
    char *stack = static_cast<char *>(
        mmap(nullptr, 2 * SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    CHECK(stack != MAP_FAILED && mprotect(stack + SIZE, SIZE, PROT_NONE) == 0);
    return reinterpret_cast<SignalFrame *>(stack + SIZE - readable);
  }

  mcontext_t &saved() { return context.uc_mcontext; }

  /// The handler gets the caller's token.
  [[noreturn, gnu::always_inline]] void deliver(Action *handler, bool saves_token = true) {
    if (saves_token)
      asm volatile("str x28, %0" : "=m"(saved().regs[28]));
    enter(reinterpret_cast<void *>(handler), this, reinterpret_cast<void *>(signal_trampoline));
  }
};

#endif
