// Frames that call the next one from a signal handler.
#ifndef ACS_TESTS_DROPIN_SIGNALS_H
#define ACS_TESTS_DROPIN_SIGNALS_H

#include "exceptions/frames.h"

#include <csignal>

// Installs a handler for as long as it lives. The signal is never blocked, since a handler that
// is left by an exception would leave it so.
class Handler {
public:
  Handler(int signal, void (*handler)(int), int flags = 0) : number(signal) {
    struct sigaction action = {};
    action.sa_handler = handler;
    action.sa_flags = flags | SA_NODEFER;
    sigaction(number, &action, &previous);
  }
  ~Handler() { sigaction(number, &previous, nullptr); }

private:
  int number;
  struct sigaction previous = {};
};

class SignalStack {
public:
  SignalStack(void *memory, size_t size) { set({.ss_sp = memory, .ss_flags = 0, .ss_size = size}); }
  ~SignalStack() { set({.ss_sp = nullptr, .ss_flags = SS_DISABLE, .ss_size = 0}); }

private:
  static void set(const stack_t &stack) { sigaltstack(&stack, nullptr); }
};

inline thread_local const Step *interrupted_step;
inline void continue_in_handler(int) { call_next(interrupted_step); }

// Not raise(), which the C library declares as never throwing.
inline int (*volatile const raise_signal)(int) = raise;

// The handler runs on the signal stack if there is one.
inline void signals(const Step *step) {
  const Handler handler(SIGUSR1, continue_in_handler, SA_ONSTACK);
  interrupted_step = step;
  raise_signal(SIGUSR1);
}

#endif
