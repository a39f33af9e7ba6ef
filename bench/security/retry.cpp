#include "retry.h"

#include "adversary.h"

#include <cxxabi.h>
#include <exception>
#include <signal.h>
#include <typeinfo>
#include <ucontext.h>

/// The Itanium ABI's __cxa_eh_globals.
struct ExceptionsInProgress {
  void *caught;
  unsigned uncaught;
};
extern "C" ExceptionsInProgress *__cxa_get_globals();

namespace {
ucontext_t start;
volatile Ending latest;
void *reusable;

void crash(int) { end_attempt(CRASHED); }

__attribute__((constructor)) void prepare() {
  static char signal_stack[1 << 17];
  const stack_t stack = {.ss_sp = signal_stack, .ss_flags = 0, .ss_size = sizeof signal_stack};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_handler = crash;
  action.sa_flags = SA_ONSTACK;
  const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGTRAP, SIGABRT};
  for (const int fault : faults)
    sigaction(fault, &action, nullptr);
  std::set_terminate([] { crash(0); });
  reusable = abi::__cxa_allocate_exception(sizeof(int));
}
} // namespace

extern "C" {
void __wrap___acs_violation() { end_attempt(REFUSED); }
void __wrap___acs_return_violation() { end_attempt(REFUSED); }
void __wrap_acs_leave_with_violation() { end_attempt(REFUSED); }
}

void end_attempt(Ending ending) {
  latest = ending;
  setcontext(&start);
}

// A function that calls getcontext gets a nonce, and that makes the chain fresh.
Ending attempt(void (*body)()) {
  latest = ENDINGS;
  getcontext(&start);
  if (latest == ENDINGS) {
    body();
    end_attempt(INTACT);
  }
  *__cxa_get_globals() = {};
  return latest;
}

OWN_FRAME void throw_reusable() {
  abi::__cxa_throw(reusable, const_cast<std::type_info *>(&typeid(int)), nullptr);
}
