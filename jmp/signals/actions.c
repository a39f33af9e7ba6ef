/* -facs-signals: puts acs_signal_entry in front of each handler that the process installs, and
 * shows the program its own handlers when it asks. */
#include "base/read_only.h"
#include "base/system.h"
#include "base/violation.h"
#include "binding.h"

ACS_EXPORT int __sigaction(int number, const struct sigaction *action, struct sigaction *old);

/* Read-only once it lists a handler. Seals would not do: a signal can arrive on any thread, and a
 * thread can change its keys. A handler stays listed when it is uninstalled, for a signal that is
 * already on its way. */
static struct handlers {
  ACS_OWN_PAGES sighandler_t of[NSIG];
} handlers;

static pid_t drafter;
static bool wants_info[NSIG];

static sighandler_t handler_of(int number) {
  return __atomic_load_n(&handlers.of[number], __ATOMIC_ACQUIRE);
}

/* Returns false, with errno set, if there is no memory. */
static bool list_handler(int number, sighandler_t handler) {
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  acs_lock_drafts(&drafter);
  struct handlers *draft = acs_map_draft(sizeof *draft);
  bool is_listed = false;
  if (draft != NULL) {
    __builtin_memcpy(draft->of, handlers.of, sizeof draft->of);
    draft->of[number] = handler;
    is_listed = acs_replace_with_draft(&handlers, draft, sizeof *draft);
    if (!is_listed)
      munmap(draft, sizeof *draft);
  }
  acs_unlock_drafts(&drafter);
  acs_set_signal_mask(mask);
  return is_listed;
}

/* A handler that takes one argument ignores the other two. */
void acs_call_signal_handler(int number, siginfo_t *info, void *context) {
  ((acs_signal_handler *)(uintptr_t)handler_of(number))(number, info, context);
}

uint64_t acs_report_signal_frame(const ucontext_t *context) {
  __acs_violation(ACS_FORGED_SIGNAL_FRAME, 0, context->uc_mcontext.pc);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
ACS_EXPORT int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  if (number <= 0 || number >= NSIG)
    return __sigaction(number, action, old);
  const sighandler_t previous = handler_of(number);
  const bool previous_wanted_info = wants_info[number];
  struct sigaction bound;
  if (action != NULL && action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN &&
      action->sa_sigaction != acs_signal_entry) {
    if (!list_handler(number, action->sa_handler))
      return -1;
    wants_info[number] = (action->sa_flags & SA_SIGINFO) != 0;
    bound = *action;
    bound.sa_sigaction = acs_signal_entry;
    bound.sa_flags |= SA_SIGINFO;
    action = &bound;
  }
  if (__sigaction(number, action, old) != 0)
    return -1;
  if (old != NULL && old->sa_sigaction == acs_signal_entry) {
    old->sa_handler = previous;
    if (!previous_wanted_info)
      old->sa_flags &= ~SA_SIGINFO;
  }
  return 0;
}

/* glibc's simpler interfaces call its own sigaction directly, so each is needed here as well. */
static sighandler_t install(int number, sighandler_t handler, unsigned flags) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = (int)flags};
  struct sigaction old;
  if (handler == SIG_ERR) {
    errno = EINVAL;
    return SIG_ERR;
  }
  return sigaction(number, &action, &old) == 0 ? old.sa_handler : SIG_ERR;
}

static bool interrupts_calls[NSIG];

ACS_EXPORT int siginterrupt(int number, int interrupt) {
  struct sigaction action;
  if (__sigaction(number, NULL, &action) != 0)
    return -1;
  interrupts_calls[number] = interrupt != 0;
  action.sa_flags = interrupt != 0 ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
  return __sigaction(number, &action, NULL);
}

ACS_EXPORT sighandler_t signal(int number, sighandler_t handler) {
  const bool interrupts = number > 0 && number < NSIG && interrupts_calls[number];
  return install(number, handler, interrupts ? 0 : SA_RESTART);
}

ACS_EXPORT sighandler_t __sysv_signal(int number, sighandler_t handler) {
  return install(number, handler, SA_RESETHAND | SA_NODEFER);
}

ACS_EXPORT sighandler_t bsd_signal(int, sighandler_t) __attribute__((alias("signal")));
ACS_EXPORT sighandler_t ssignal(int, sighandler_t) __attribute__((alias("signal")));
ACS_EXPORT sighandler_t sysv_signal(int, sighandler_t) __attribute__((alias("__sysv_signal")));

ACS_EXPORT sighandler_t sigset(int number, sighandler_t handler) {
  sigset_t only;
  sigset_t blocked;
  struct sigaction old;
  if (sigemptyset(&only) != 0 || sigaddset(&only, number) != 0 ||
      sigaction(number, NULL, &old) != 0)
    return SIG_ERR;
  if (handler != SIG_HOLD && install(number, handler, 0) == SIG_ERR)
    return SIG_ERR;
  if (sigprocmask(handler == SIG_HOLD ? SIG_BLOCK : SIG_UNBLOCK, &only, &blocked) != 0)
    return SIG_ERR;
  return sigismember(&blocked, number) != 0 ? SIG_HOLD : old.sa_handler;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
