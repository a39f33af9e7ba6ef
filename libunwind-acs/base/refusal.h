/* Reports a violation from code that may make no call. */
#ifndef ACS_REFUSAL_H
#define ACS_REFUSAL_H

#include "base/violation.h"

/* A call in C would count as one that values may be spilled across. */
ACS_INLINE _Noreturn void acs_refuse_at(enum acs_violation kind, uint64_t depth, uint64_t site) {
  register uint64_t x0 __asm__("x0") = kind;
  register uint64_t x1 __asm__("x1") = depth;
  register uint64_t x2 __asm__("x2") = site;
  __asm__ volatile("bl __acs_violation\n brk #1" : : "r"(x0), "r"(x1), "r"(x2) : "x30", "memory");
  __builtin_unreachable();
}

/* For a check that belongs to no walk: the site of the call to the function that makes it. */
#define ACS_CALLERS_SITE ((uint64_t)__builtin_return_address(0) - 1)

#endif
