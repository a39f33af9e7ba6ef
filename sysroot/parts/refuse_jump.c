/* Reports a buffer whose seal jump.S has found wrong. */
#include "base/violation.h"

ACS_FATAL void __acs_glibc_refuse_jump(void);
void __acs_glibc_refuse_jump(void) {
  __acs_violation(ACS_JUMP_CHANGED, 0, (uint64_t)__builtin_return_address(0) - 1);
}
