#ifndef ACS_JMP_LONGJMP_H
#define ACS_JMP_LONGJMP_H

/* How a jump finds its target. */
#define ACS_JUMP_AS_LINKED 0 /* by a search, unless the process's policy is bound */
#define ACS_JUMP_BOUND 1
#define ACS_JUMP_SEARCHING 2

#ifndef __ASSEMBLER__
#include "alias.h"
#include "buffer.h"
#include "walk/step.h"

/* Where a buffer says to go. Its seal is checked last, on the registers that are restored. */
struct acs_target {
  uint64_t token;
  uint64_t sp;
  uint64_t pc;
};

ACS_INLINE struct acs_target acs_claimed_target(const struct acs_buffer *buffer) {
  return (struct acs_target){ACS_READ_ONCE(buffer->token),
                             acs_unguard(ACS_READ_ONCE(buffer->guarded_sp)),
                             acs_unguard(ACS_READ_ONCE(buffer->guarded_pc))};
}

ACS_INLINE bool acs_buffer_is_intact(const struct acs_buffer *buffer) {
  return acs_buffer_seal(buffer) == buffer->seal;
}

/* From longjmp.S to longjmp.c. The last four are the caller's frame and registers.
 * Returns only if the jump may go ahead on the seal alone. */
uint64_t acs_jump_begin(struct acs_buffer *buffer, int value, unsigned method, uint64_t site,
                        uint64_t token, uint64_t sp, struct acs_cursor *cursor);

/* The constant-time scheme. */
uint64_t acs_jump_on_seal(const struct acs_buffer *buffer, int value);

/* From longjmp.c to longjmp.S, by tail call only. Reports a violation if the seal is wrong. */
uint64_t acs_jump_land(const struct acs_buffer *buffer, int value, uint64_t live_token,
                       uint64_t token, uint64_t sp, uint64_t pc);

/* Says why the jump from `site` is refused. Does not return; see acs_leave_with_violation. */
__attribute__((cold)) uint64_t acs_report_jump(const struct acs_buffer *buffer, uint64_t site);

#endif
#endif
