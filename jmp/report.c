/* Works out why a jump was refused. The verdict is in, so all of this may rest on hints. */
#include "report.h"

#include "longjmp.h"
#include "seeding/alias.h"
#include "walk/cursor_step.h"
#include "walk/walk.h"

#include <string.h>

static enum acs_violation what_is_wrong_with(const struct acs_buffer *buffer) {
  if (buffer->stamp >> 48 == ACS_JMP_STAMP)
    return ACS_JUMP_CHANGED;
  struct acs_buffer restamped;
  memcpy(&restamped, buffer, (buffer->seal & 1) != 0 ? sizeof restamped : ACS_JMP_MASK);
  restamped.stamp = acs_own_stamp();
  if (acs_buffer_is_intact(&restamped))
    return ACS_JUMP_CHANGED;
  return buffer->stamp >> 56 == ACS_JMP_MAGIC >> 8 ? ACS_JUMP_UNKNOWN_VERSION : ACS_JUMP_NEVER_SET;
}

/* A guard page or a gap lies between a thread's own stack and any other. */
static bool is_lower_on_same_stack(uint64_t address, uint64_t sp) {
  for (uint64_t page = sp; page > address; page -= ACS_PAGE)
    if (!acs_can_load(page))
      return false;
  return address < sp && acs_can_load(address);
}

/* A frame of `stack_size` bytes or more is taken to hold another stack. */
static enum acs_violation what_is_there_now(struct acs_target target, uint64_t stack_size) {
  struct acs_cursor cursor;
  acs_start_here(&cursor);
  for (uint64_t floor = cursor.regs.x[ACS_SP];;) {
    const uint64_t sp = cursor.regs.x[ACS_SP];
    const struct acs_entry *entry = acs_find_entry(cursor.site);
    if (entry != NULL && (acs_layout_of(entry)->flags & ACS_FRAME_ROOT) != 0)
      return is_lower_on_same_stack(target.sp, floor) ? ACS_JUMP_RETURNED : ACS_JUMP_OTHER_STACK;
    if (acs_step(&cursor) != ACS_STEP_DONE)
      return ACS_JUMP_OTHER_STACK;
    const uint64_t cfa = cursor.regs.x[ACS_SP];
    if (acs_is_interrupted(cursor.site))
      floor = cfa;
    else if (sp < target.sp && target.sp < cfa && cfa - sp >= stack_size)
      return ACS_JUMP_OTHER_STACK;
    else if (sp <= target.sp && target.sp < cfa)
      return entry != NULL && acs_entry_holds(entry, target.pc - 1) ? ACS_JUMP_ENTERED_AGAIN
                                                                    : ACS_JUMP_RETURNED;
  }
}

bool acs_is_on_another_stack(struct acs_target target) {
  enum { SMALLEST_STACK = 8192 };
  return what_is_there_now(target, SMALLEST_STACK) == ACS_JUMP_OTHER_STACK;
}

static bool is_on_signal_stack(void) {
  stack_t alternate = {0};
  acs_syscall(SYS_sigaltstack, 0, (long)&alternate, 0, 0);
  return (alternate.ss_flags & SS_ONSTACK) != 0;
}

bool acs_is_out_of_reach(struct acs_target target) {
  return !is_on_signal_stack() &&
         !is_lower_on_same_stack((uint64_t)__builtin_frame_address(0), target.sp);
}

static enum acs_violation diagnose(const struct acs_buffer *buffer) {
  if (!acs_buffer_is_intact(buffer))
    return what_is_wrong_with(buffer);
  if (buffer->stamp != acs_own_stamp())
    return ACS_JUMP_OTHER_THREAD;
  const struct acs_target target = acs_claimed_target(buffer);
  if (acs_was_left_by_exception(acs_token_now(target.token)))
    return ACS_JUMP_LEFT_BY_EXCEPTION;
  return what_is_there_now(target, UINT64_MAX);
}

/* Under -facs-report-only a buffer with a right seal is jumped to as `bound` would. */
static bool is_excused(const struct acs_buffer *buffer) {
  return acs_only_reports() && acs_buffer_is_intact(buffer);
}

uint64_t acs_report_jump(const struct acs_buffer *buffer, uint64_t site) {
  if (is_excused(buffer)) {
    if (acs_is_first_refusal(site))
      acs_report_refusal(diagnose(buffer), 0, site, ACS_CURE_BOUND);
    return ACS_JUMP_BOUND;
  }
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  __acs_violation(diagnose(buffer), 0, site);
}

struct finding {
  enum acs_violation kind;
  uint64_t depth;
  uint64_t address;
};

/* A coroutine library that moves SP by alloca, or copies stacks, leaves dead frames above the one
 * that jumps. Unless its target is plainly on another stack, that looks just like corruption. */
static struct finding diagnose_search(const struct acs_buffer *buffer, enum acs_step status,
                                      const struct acs_cursor *cursor) {
  if (status == ACS_STEP_FORGED_SIGNAL || !acs_buffer_is_intact(buffer))
    return (struct finding){acs_violation_for(status), cursor->depth, cursor->site};
  if (acs_is_out_of_reach(acs_claimed_target(buffer)))
    return (struct finding){ACS_JUMP_OTHER_STACK, 0, cursor->reached_site};
  return (struct finding){status == ACS_STEP_WILD ? ACS_JUMP_WILD_FRAME : ACS_JUMP_BROKEN_LINK,
                          cursor->depth, cursor->site};
}

uint64_t acs_report_broken_search(const struct acs_buffer *buffer, enum acs_step status,
                                  const struct acs_cursor *cursor) {
  if (!is_excused(buffer)) {
    acs_set_signal_mask(ACS_ALL_SIGNALS);
    const struct finding found = diagnose_search(buffer, status, cursor);
    __acs_violation(found.kind, found.depth, found.address);
  }
  if (acs_is_first_refusal(cursor->reached_site)) {
    const struct finding found = diagnose_search(buffer, status, cursor);
    acs_report_refusal(found.kind, found.depth, found.address,
                       status == ACS_STEP_FORGED_SIGNAL ? ACS_CURE_NO_SIGNALS : ACS_CURE_BOUND);
  }
  return ACS_JUMP_BOUND;
}
