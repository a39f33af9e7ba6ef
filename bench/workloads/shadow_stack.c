// ShadowCallStack has no runtime for glibc: the program must point x18 at a stack itself.
#include "workload.h"

uint64_t acs_shadow_stack[ACS_SHADOW_STACK_WORDS];

// Also runs before the program's own constructors.
__attribute__((constructor(101))) void acs_reset_shadow_stack(void) {
  __asm__ volatile("mov x18, %0" : : "r"(acs_shadow_stack));
}
