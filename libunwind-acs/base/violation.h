/* The ways in which the runtime ends a process. None runs a handler, destructor or hook. */
#ifndef ACS_VIOLATION_H
#define ACS_VIOLATION_H

#include "base/internal.h"

enum acs_violation {
  ACS_BROKEN_RETURN,
  ACS_BROKEN_LINK,
  ACS_WILD_FRAME,
  ACS_UNINSTRUMENTED_FRAME,
  ACS_FORGED_LANDING_PAD,
  ACS_FORGED_EXCEPTION,
  ACS_FORGED_UNWINDER_STATE,
  ACS_FORGED_SIGNAL_FRAME,
  ACS_FORGED_FUNCTION,
  ACS_RESUME_NOT_LIVE,
  ACS_JUMP_RETURNED,
  ACS_JUMP_ENTERED_AGAIN,
  ACS_JUMP_LEFT_BY_EXCEPTION,
  ACS_JUMP_OTHER_THREAD,
  ACS_JUMP_OTHER_STACK,
  ACS_JUMP_NEVER_SET,
  ACS_JUMP_CHANGED,
  ACS_JUMP_UNKNOWN_VERSION,
  ACS_JUMP_BROKEN_LINK,
  ACS_JUMP_WILD_FRAME,
  ACS_PRIVATE_UNWINDER
};

#ifdef __cplusplus
extern "C" {
#endif

#define ACS_FATAL __attribute__((cold, noreturn))

/* `address` lies in the offending frame's code; `depth` counts frames from where the check
 * began. Exported for libc++abi. */
ACS_EXPORT ACS_FATAL void __acs_violation(enum acs_violation kind, uint64_t depth,
                                          uint64_t address);

/* The same, declared as if it returned: the compiler will not tail-call a noreturn function, and
 * ACS_REGISTERS_ONLY code may make no other call. */
__attribute__((cold)) uint64_t acs_leave_with_violation(enum acs_violation kind, uint64_t depth,
                                                        uint64_t address);

/* A wide epilogue calls this when its link does not verify. */
ACS_EXPORT ACS_FATAL void __acs_return_violation(void);

ACS_FATAL void acs_fatal(const char *cause);
ACS_FATAL void acs_unusable_module(const char *name, const char *cause);
ACS_FATAL void acs_unknown_table_version(const char *name, uint32_t version);

#ifdef __cplusplus
}
#endif

#endif
