/* The ways in which the runtime ends a process. None runs a handler, destructor or hook, unless
 * the program was linked with -facs-violation=abort: see report/last_handler.c. */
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
  ACS_PRIVATE_UNWINDER,
  ACS_JUMP_OUT_OF_LAST_HANDLER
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

struct acs_line;

/* Starts `line` with the kind and the place. */
void acs_describe_violation(struct acs_line *line, enum acs_violation kind, uint64_t depth,
                            uint64_t address);

/* Completes the report and applies the program's policy. Exported for the sysroot's libraries. */
ACS_EXPORT ACS_FATAL void __acs_end_after_violation(struct acs_line *report, uint64_t address);

ACS_FATAL void acs_fatal(const char *cause);
ACS_FATAL void acs_unusable_module(const char *name, const char *cause);
ACS_FATAL void acs_unknown_table_version(const char *name, uint32_t version);

#ifdef __cplusplus
}
#endif

#endif
