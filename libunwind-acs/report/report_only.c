#include "report/report_only.h"

#include "report/identity.h"

#include <time.h>
#include <unistd.h>

/* Writable, so the adversary can hide or repeat a report, which enforces nothing anyway. Beyond
 * this many sites, the rest are reported every time. */
enum { REMEMBERED_SITES = 4096 };
static uint64_t sites[REMEMBERED_SITES];

bool acs_is_first_refusal(uint64_t site) {
  for (uint64_t probe = 0; probe < REMEMBERED_SITES; ++probe) {
    uint64_t held = 0;
    if (__atomic_compare_exchange_n(&sites[(site / 4 + probe) % REMEMBERED_SITES], &held, site,
                                    false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      return true;
    if (held == site)
      return false;
  }
  return true;
}

/* A reader that has gone away must not cost the program a SIGPIPE. */
static void write_report(const struct acs_line *report) {
  static const uint64_t broken_pipe = UINT64_C(1) << (SIGPIPE - 1);
  static const struct timespec no_wait = {0};
  uint64_t mask = 0;
  acs_syscall(SYS_rt_sigprocmask, SIG_BLOCK, (long)&broken_pipe, (long)&mask, 8);
  long result = -EINTR;
  while (result == -EINTR)
    result = acs_syscall(SYS_write, STDERR_FILENO, (long)report->text, (long)report->length, 0);
  if (result == -EPIPE)
    acs_syscall(SYS_rt_sigtimedwait, (long)&broken_pipe, 0, (long)&no_wait, 8);
  acs_set_signal_mask(mask);
}

void acs_report_refusal(enum acs_violation kind, uint64_t depth, uint64_t address,
                        enum acs_cure cure) {
  static const char cures[][32] = {[ACS_CURE_BOUND] = "with -facs-longjmp=bound",
                                   [ACS_CURE_NOT_STRICT] = "without -facs-strict",
                                   [ACS_CURE_NO_SIGNALS] = "without -facs-signals"};
  struct acs_line report;
  acs_describe_violation(&report, kind, depth, address);
  acs_add_text(&report, "; reported only, and allowed ");
  acs_add_text(&report, cures[cure]);
  acs_end_line(&report);
  acs_add_identity(&report, address);
  write_report(&report);
}

void acs_refuse_or_report(enum acs_violation kind, uint64_t depth, uint64_t address,
                          enum acs_cure cure) {
  if (!acs_only_reports())
    __acs_violation(kind, depth, address);
  if (acs_is_first_refusal(address))
    acs_report_refusal(kind, depth, address, cure);
}

void __acs_refuse_signal_frame(uint64_t address, uint64_t handler_number) {
  if (!acs_only_reports())
    __acs_violation(ACS_FORGED_SIGNAL_FRAME, 0, address);
  if (acs_is_first_refusal(handler_number))
    acs_report_refusal(ACS_FORGED_SIGNAL_FRAME, 0, address, ACS_CURE_NO_SIGNALS);
}
