/* Ends the process with a last line. It is inline and makes no call, so that it also serves on a
 * CPU that cannot make a link. */
#ifndef ACS_DIE_H
#define ACS_DIE_H

#include "base/system.h"

#include <poll.h>
#include <time.h>
#include <unistd.h>

#define ACS_LONGEST_WRITE_NANOSECONDS 500000000

/* The first process of a PID namespace is immune to the default action of its own signals. */
ACS_INLINE _Noreturn void acs_exit_as_if_aborted(void) {
  for (;;)
    acs_syscall(SYS_exit_group, 128 + SIGABRT, 0, 0, 0);
}

/* Lets SIGABRT, and no other signal, reach this thread and end the process. */
ACS_INLINE void acs_expose_to_abort(void) {
  const bool is_first_process = acs_syscall(SYS_getpid, 0, 0, 0, 0) == 1;
  const uint64_t action[4] = {is_first_process ? (uint64_t)acs_exit_as_if_aborted : 0};
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  acs_syscall(SYS_rt_sigaction, SIGABRT, (long)action, 0, 8);
  acs_set_signal_mask(~(UINT64_C(1) << (SIGABRT - 1)));
}

ACS_INLINE bool acs_can_write_now(void) {
  struct timespec no_wait = {0};
  struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
  return acs_syscall(SYS_ppoll, (long)&output, 1, (long)&no_wait, 0) != 0;
}

/* Other threads run on while this one waits, so a line that cannot go out now is dropped. A write
 * can block all the same, as when another thread fills the pipe first, and a timer cuts it short.
 */
ACS_INLINE void acs_write_promptly(const char *line, size_t length, long thread) {
  static const struct itimerspec deadline = {.it_value.tv_nsec = ACS_LONGEST_WRITE_NANOSECONDS};
  if (!acs_can_write_now()) {
    /* QEMU would wait there to report the signal. */
    acs_syscall(SYS_close, STDERR_FILENO, 0, 0, 0);
    return;
  }
  const struct sigevent event = {
      .sigev_signo = SIGABRT, .sigev_notify = SIGEV_THREAD_ID, ._sigev_un._tid = (pid_t)thread};
  int timer = 0;
  if (acs_syscall(SYS_timer_create, CLOCK_MONOTONIC, (long)&event, (long)&timer, 0) == 0)
    acs_syscall(SYS_timer_settime, timer, 0, (long)&deadline, 0);
  acs_syscall(SYS_write, STDERR_FILENO, (long)line, (long)length, 0);
}

/* Dies by SIGABRT, past any handler. */
ACS_INLINE _Noreturn void acs_abort_now(void) {
  acs_expose_to_abort();
  acs_syscall(SYS_tkill, acs_syscall(SYS_gettid, 0, 0, 0, 0), SIGABRT, 0, 0);
  acs_exit_as_if_aborted();
}

/* Writes `line` to standard error and dies by SIGABRT, past any handler. */
ACS_INLINE _Noreturn void acs_die(const char *line, size_t length) {
  const long thread = acs_syscall(SYS_gettid, 0, 0, 0, 0);
  acs_expose_to_abort();
  acs_write_promptly(line, length, thread);
  acs_syscall(SYS_tkill, thread, SIGABRT, 0, 0);
  acs_exit_as_if_aborted();
}

#endif
