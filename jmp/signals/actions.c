/* -facs-signals: puts an entry of ours in front of each handler that the process installs, and
 * shows the program its own handlers when it asks. */
#include "signals/handlers.h"
#include "start_up/wrapped.h"

typedef int action_setter(int number, const struct sigaction *action, struct sigaction *old);
typedef int interruption_setter(int number, int interrupt);
/* The number is as wide as a register, for a function that only shares one of these names. */
typedef sighandler_t handler_setter(long number, sighandler_t handler);

ACS_EXPORT action_setter __sigaction;
action_setter acs_wrap_sigaction;
interruption_setter acs_wrap_siginterrupt;
handler_setter acs_wrap_signal, acs_wrap_bsd_signal, acs_wrap_ssignal, acs_wrap_sysv_signal,
    acs_wrap___sysv_signal, acs_wrap_sigset;

static bool is_signal(int number) { return number > 0 && number < NSIG; }

static int set_bound(action_setter *set, int number, const struct sigaction *action,
                     struct sigaction *old) {
  if (!is_signal(number))
    return set(number, action, old);
  struct sigaction bound;
  if (action != NULL) {
    bound = *action;
    action = &bound;
    if (!acs_bind_action(number, &bound)) {
      errno = ENOMEM;
      return -1;
    }
  }
  const int result = set(number, action, old);
  if (result == 0 && old != NULL)
    acs_unbind_action(number, old);
  return result;
}

int acs_wrap_sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  return set_bound(ACS_NEXT(action_setter, sigaction), number, action, old);
}

/* glibc's simpler interfaces call its own sigaction directly, so we do their work instead. Another
 * library's wrapper must be called all the same, and what it has installed is bound afterwards. */
static sighandler_t through_wrapper(handler_setter *wrapper, long number, sighandler_t handler) {
  struct sigaction old = {.sa_handler = wrapper(number, handler)};
  struct sigaction now;
  const int signal = (int)number;
  if (!is_signal(signal) || old.sa_handler == SIG_ERR)
    return old.sa_handler;
  if (__sigaction(signal, NULL, &now) == 0 && now.sa_handler == handler && handler != SIG_DFL &&
      handler != SIG_IGN && set_bound(__sigaction, signal, &now, NULL) != 0)
    return SIG_ERR;
  acs_unbind_action(signal, &old);
  return old.sa_handler;
}

static sighandler_t install(handler_setter *wrapper, long number, sighandler_t handler,
                            unsigned flags) {
  if (wrapper != NULL)
    return through_wrapper(wrapper, number, handler);
  struct sigaction action = {.sa_handler = handler, .sa_flags = (int)flags};
  struct sigaction old;
  if (handler == SIG_ERR) {
    errno = EINVAL;
    return SIG_ERR;
  }
  return set_bound(__sigaction, (int)number, &action, &old) == 0 ? old.sa_handler : SIG_ERR;
}

static bool interrupts_calls[NSIG];

int acs_wrap_siginterrupt(int number, int interrupt) {
  interruption_setter *wrapper = ACS_NEXT_UNLESS_LIBC(interruption_setter, siginterrupt);
  struct sigaction action;
  if (is_signal(number))
    interrupts_calls[number] = interrupt != 0;
  if (wrapper != NULL)
    return wrapper(number, interrupt);
  if (__sigaction(number, NULL, &action) != 0)
    return -1;
  action.sa_flags = interrupt != 0 ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
  return __sigaction(number, &action, NULL);
}

static unsigned bsd_flags(long number) {
  return is_signal((int)number) && interrupts_calls[(int)number] ? 0 : SA_RESTART;
}

#define WRAP_SETTER(name, flags)                                                                   \
  sighandler_t acs_wrap_##name(long number, sighandler_t handler) {                                \
    return install(ACS_NEXT_UNLESS_LIBC(handler_setter, name), number, handler, flags);            \
  }

WRAP_SETTER(signal, bsd_flags(number))
WRAP_SETTER(bsd_signal, bsd_flags(number))
WRAP_SETTER(ssignal, bsd_flags(number))
WRAP_SETTER(sysv_signal, SA_RESETHAND | SA_NODEFER)
WRAP_SETTER(__sysv_signal, SA_RESETHAND | SA_NODEFER)

sighandler_t acs_wrap_sigset(long number, sighandler_t handler) {
  handler_setter *wrapper = ACS_NEXT_UNLESS_LIBC(handler_setter, sigset);
  if (wrapper != NULL)
    return through_wrapper(wrapper, number, handler);
  const int signal = (int)number;
  struct sigaction old;
  if (set_bound(__sigaction, signal, NULL, &old) != 0 ||
      (handler != SIG_HOLD && install(NULL, signal, handler, 0) == SIG_ERR))
    return SIG_ERR;
  const uint64_t only = UINT64_C(1) << ((unsigned)signal - 1) % 64;
  uint64_t blocked = 0;
  acs_syscall(SYS_rt_sigprocmask, handler == SIG_HOLD ? SIG_BLOCK : SIG_UNBLOCK, (long)&only,
              (long)&blocked, sizeof only);
  return (blocked & only) != 0 ? SIG_HOLD : old.sa_handler;
}

ACS_SIGNAL_FUNCTIONS(ACS_PUBLISH)
