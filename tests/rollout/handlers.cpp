// usage: handlers WHAT [alternate]
// Meets a violation, with a SIGABRT handler that does WHAT.
#include "scenario.h"

#include <acs.h>
#include <dlfcn.h>
#include <execinfo.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <ucontext.h>

// The control has no runtime.
#pragma weak acs_verify_chain
#pragma weak acs_violation_message

namespace {

void (*action)();
sigjmp_buf in_main;
ucontext_t *interrupted;

void handle(int, siginfo_t *, void *context) {
  puts("handler");
  interrupted = static_cast<ucontext_t *>(context);
  action();
}

void print_message() { fputs(acs_violation_message(), stdout); }

void print_glibcs_message() {
  const auto *message = static_cast<char **>(dlvsym(RTLD_DEFAULT, "__abort_msg", "GLIBC_PRIVATE"));
  fputs(*message + sizeof(unsigned), stdout);
}

void trace() {
  void *addresses[32];
  const int count = backtrace(addresses, 32);
  for (int index = 0; index < count; index++)
    if (static_cast<size_t>(static_cast<char *>(addresses[index]) -
                            reinterpret_cast<char *>(overwrite_own_return_address)) < 256)
      puts("found the function");
  if (acs_verify_chain() == ACS_BROKEN_CHAIN)
    puts("survived the broken link");
}

void stay_inside() {
  jmp_buf buffer;
  if (setjmp(buffer) == 0)
    longjmp(buffer, 1);
  try {
    throw 1;
  } catch (int) {
    puts("jumped and caught");
  }
}

void edit_context() { interrupted->uc_mcontext.pc = reinterpret_cast<unsigned long>(diverted); }

void violate_again() {
  signal(SIGABRT, [](int) { puts("second handler"); });
  overwrite_own_return_address();
}

void hang() {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, nullptr);
  for (;;)
    pause();
}

// Unlike a broken link, this violation leaves a stack that a jump or a throw could cross.
[[gnu::noinline]] void jump_to_unset_buffer() {
  static jmp_buf never_set;
  void (*volatile jump)(jmp_buf, int) = longjmp;
  jump(never_set, 1);
}

} // namespace

int main(int count, char **words) {
  action = choose({{"return", [] {}},
                   {"message", print_message},
                   {"glibc", print_glibcs_message},
                   {"trace", trace},
                   {"inside", stay_inside},
                   {"edit", edit_context},
                   {"again", violate_again},
                   {"hang", hang},
                   {"abort", abort},
                   {"out-jump", [] { siglongjmp(in_main, 1); }},
                   {"out-throw", [] { throw 1; }},
                   {"out-exit", [] { pthread_exit(nullptr); }}},
                  words[1]);
  if (acs_violation_message != nullptr && acs_violation_message() != nullptr)
    return 3;
  static char alternate[1 << 18];
  const stack_t stack = {alternate, 0, sizeof alternate};
  if (count > 2)
    sigaltstack(&stack, nullptr);
  struct sigaction reporter = {};
  reporter.sa_sigaction = handle;
  reporter.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGABRT, &reporter, nullptr);

  // The frame is still there, broken, if a throw meets it.
  if (action == trace)
    after_overwrite = [] { throw 1; };
  void (*volatile violate)() = overwrite_own_return_address;
  if (strncmp(words[1], "out-", 4) == 0)
    violate =
        getenv("PLAIN_SIGNAL") != nullptr ? [] { kill(getpid(), SIGABRT); } : jump_to_unset_buffer;
  try {
    if (sigsetjmp(in_main, 1) == 0)
      violate();
  } catch (int) {
    puts("caught");
  }
  puts("went on");
}
