/* Works out why a jump was refused. The verdict is in, so all of this may rest on hints. */
#include "longjmp.h"

#include "foreign/engine.h"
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

static bool was_left_by_exception(uint64_t token) {
  for (size_t index = 0; index < ACS_REMEMBERED_EXITS; ++index)
    if (acs_exits.tokens[index] == token)
      return true;
  return false;
}

/* A guard page or a gap lies between a thread's own stack and any other. */
static bool is_lower_on_same_stack(uint64_t address, uint64_t sp) {
  for (uint64_t page = sp; page > address; page -= ACS_PAGE)
    if (!acs_is_readable(page))
      return false;
  return address < sp && acs_is_readable(address);
}

static enum acs_violation what_is_there_now(struct acs_target target) {
  struct acs_cursor cursor;
  struct acs_engine engine;
  acs_capture(&cursor);
  acs_start_cursor(&cursor, acs_start_engine(&engine));
  for (uint64_t floor = cursor.regs.x[ACS_SP];;) {
    const uint64_t sp = cursor.regs.x[ACS_SP];
    const struct acs_entry *entry = acs_find_entry(cursor.site);
    if (entry != NULL && (acs_layout_of(entry)->flags & ACS_FRAME_ROOT) != 0)
      return is_lower_on_same_stack(target.sp, floor) ? ACS_JUMP_RETURNED : ACS_JUMP_OTHER_STACK;
    if (acs_step(&cursor) != ACS_STEP_DONE)
      return ACS_JUMP_OTHER_STACK;
    if (acs_is_interrupted(cursor.site))
      floor = cursor.regs.x[ACS_SP];
    else if (sp <= target.sp && target.sp < cursor.regs.x[ACS_SP])
      return entry != NULL && acs_entry_holds(entry, target.pc - 1) ? ACS_JUMP_ENTERED_AGAIN
                                                                    : ACS_JUMP_RETURNED;
  }
}

static enum acs_violation diagnose(const struct acs_buffer *buffer) {
  if (!acs_buffer_is_intact(buffer))
    return what_is_wrong_with(buffer);
  if (buffer->stamp != acs_own_stamp())
    return ACS_JUMP_OTHER_THREAD;
  const struct acs_target target = acs_claimed_target(buffer);
  if (was_left_by_exception(acs_token_now(target.token)))
    return ACS_JUMP_LEFT_BY_EXCEPTION;
  return what_is_there_now(target);
}

uint64_t acs_report_jump(const struct acs_buffer *buffer, uint64_t site) {
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  __acs_violation(diagnose(buffer), 0, site);
}
