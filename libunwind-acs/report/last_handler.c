/* Nothing that the handler does lets the process go on:
 * - Its return, a throw and pthread_exit all reach the cleanup in call_handler.
 * - longjmp asks acs_leaves_last_handler.
 * - A second violation finds the last words taken.
 * - For all else, such as setcontext or a deadlock, the kernel ends it after a while. */
#include "report/last_handler.h"

#include "base/die.h"
#include "report/last_words.h"

#include <sched.h>

#define SECONDS_TO_LIVE 10
#define BIT(signal) (UINT64_C(1) << ((signal) - 1))

/* As the kernel has it. */
struct action {
  uint64_t handler, flags, restorer, mask;
};

/* The first process of a PID namespace ignores even the SIGKILL of its own timer. So it gets a
 * thread that sleeps and then ends it, with every signal blocked, and no use of memory. */
static bool start_watchdog(void) {
  static const struct timespec delay = {.tv_sec = SECONDS_TO_LIVE};
  register long x8 __asm__("x8") = SYS_clone;
  register long x0 __asm__("x0") =
      CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD | CLONE_SYSVSEM;
  register long x1 __asm__("x1") = 0;
  __asm__ volatile("svc #0\n"
                   "cbnz x0, 1f\n"
                   "mov x0, %[delay]; mov x8, %[sleep]; svc #0\n"
                   "mov x0, %[status]; mov x8, %[exit]; svc #0\n"
                   "1:"
                   : "+&r"(x0), "+&r"(x8)
                   : "r"(x1), [delay] "r"(&delay), [sleep] "i"(SYS_nanosleep),
                     [status] "i"(128 + SIGKILL), [exit] "i"(SYS_exit_group)
                   : "memory");
  return x0 > 0;
}

static bool set_deadline(void) {
  static const struct itimerspec deadline = {.it_value.tv_sec = SECONDS_TO_LIVE};
  static const struct sigevent event = {.sigev_signo = SIGKILL, .sigev_notify = SIGEV_SIGNAL};
  if (acs_syscall(SYS_getpid, 0, 0, 0, 0) == 1)
    return start_watchdog();
  int timer = 0;
  return acs_syscall(SYS_timer_create, CLOCK_BOOTTIME, (long)&event, (long)&timer, 0) == 0 &&
         acs_syscall(SYS_timer_settime, timer, 0, (long)&deadline, 0) == 0;
}

static void end_process(const char *unused) {
  (void)unused;
  acs_abort_now();
}

/* It never returns to the kernel, so the handler cannot edit the context to go elsewhere. */
static void call_handler(int number, siginfo_t *info, void *context) {
  __attribute__((cleanup(end_process))) const char on_any_exit = 0;
  acs_last_words.handler(number, info, context);
}

static uint64_t top_of_handlers_stack(const struct action *action, uint64_t here) {
  stack_t alternate = {.ss_flags = SS_DISABLE};
  acs_syscall(SYS_sigaltstack, 0, (long)&alternate, 0, 0);
  const bool moves =
      (action->flags & SA_ONSTACK) != 0 && (alternate.ss_flags & (SS_DISABLE | SS_ONSTACK)) == 0;
  return moves ? (uint64_t)alternate.ss_sp + alternate.ss_size : here;
}

void acs_run_last_handler(const struct acs_line *report) {
  struct action action = {0};
  acs_syscall(SYS_rt_sigaction, SIGABRT, 0, (long)&action, 8);
  if (action.handler == (uint64_t)SIG_DFL || action.handler == (uint64_t)SIG_IGN || !set_deadline())
    return;
  acs_last_words.handler_top = top_of_handlers_stack(&action, (uint64_t)&action);
  acs_last_words.handler = (void (*)(int, siginfo_t *, void *))action.handler;
  if (!acs_make_read_only(&acs_last_words, sizeof acs_last_words))
    return;

  if (acs_can_write_now())
    acs_syscall(SYS_write, STDERR_FILENO, (long)report->text, (long)report->length, 0);
  action.handler = (uint64_t)call_handler;
  action.flags |= SA_SIGINFO | SA_RESETHAND;
  acs_syscall(SYS_rt_sigaction, SIGABRT, (long)&action, 0, 8);
  acs_syscall(SYS_tkill, acs_syscall(SYS_gettid, 0, 0, 0, 0), SIGABRT, 0, 0);
  /* Reporters probe memory and catch the faults. No other handler may take the thread away. */
  acs_set_signal_mask(~(BIT(SIGABRT) | BIT(SIGSEGV) | BIT(SIGBUS)));
  acs_abort_now();
}
