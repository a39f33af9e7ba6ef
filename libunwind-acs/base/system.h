/* System calls that touch neither the stack, nor errno, nor uninstrumented code. */
#ifndef ACS_SYSTEM_H
#define ACS_SYSTEM_H

#include "base/internal.h"

#include <errno.h>
#include <signal.h>
#include <sys/syscall.h>

/* The smallest that AArch64 has: probing in these steps misses no page of any size. */
#define ACS_PAGE 4096U

ACS_INLINE long acs_syscall(long number, long first, long second, long third, long fourth) {
  register long x8 __asm__("x8") = number;
  register long x0 __asm__("x0") = first;
  register long x1 __asm__("x1") = second;
  register long x2 __asm__("x2") = third;
  register long x3 __asm__("x3") = fourth;
  __asm__ volatile("svc #0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3) : "memory");
  return x0;
}

ACS_INLINE long acs_syscall6(long number, long first, long second, long third, long fourth,
                             long fifth, long sixth) {
  register long x8 __asm__("x8") = number;
  register long x0 __asm__("x0") = first;
  register long x1 __asm__("x1") = second;
  register long x2 __asm__("x2") = third;
  register long x3 __asm__("x3") = fourth;
  register long x4 __asm__("x4") = fifth;
  register long x5 __asm__("x5") = sixth;
  __asm__ volatile("svc #0"
                   : "+r"(x0)
                   : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5)
                   : "memory");
  return x0;
}

/* Whether the aligned word around `address` can be read. The kernel copies the signal set before
 * it rejects the operation, so the error tells, and nothing changes. */
ACS_INLINE bool acs_is_readable(uint64_t address) {
  return acs_syscall(SYS_rt_sigprocmask, -1, (long)(address & ~UINT64_C(7)), 0, 8) == -EINVAL;
}

/* Returns the previous mask. */
ACS_INLINE uint64_t acs_set_signal_mask(uint64_t mask) {
  uint64_t previous = 0;
  acs_syscall(SYS_rt_sigprocmask, SIG_SETMASK, (long)&mask, (long)&previous, 8);
  return previous;
}

#define ACS_ALL_SIGNALS UINT64_MAX

#endif
