/* An interrupted setjmp is the only excuse for a wrong seal. Nothing here looks at the seal again,
 * so a racing thread cannot take back a wrong guess. */
#include "half_written.h"

#include "longjmp.h"
#include "report.h"
#include "walk/cursor_step.h"

void acs_complete_setjmp(struct acs_buffer *buffer, const struct acs_cursor *cursor) {
  const uint64_t *x = cursor->regs.x;
  __builtin_memcpy(buffer->x19_to_x27, &x[19], sizeof buffer->x19_to_x27);
  __builtin_memcpy(buffer->d8_to_d15, &cursor->regs.d[8], sizeof buffer->d8_to_d15);
  buffer->token = x[ACS_TOKEN];
  buffer->fp = x[ACS_FP];
  buffer->guarded_pc = acs_guard(x[ACS_LR]);
  buffer->stamp = acs_own_stamp();
  buffer->guarded_sp = acs_guard(x[ACS_SP]);
  buffer->seal = acs_is_filling_with_mask(cursor->site);
  if (buffer->seal != 0)
    buffer->mask = x[1];
  buffer->seal = acs_buffer_seal(buffer);
}

/* A signal frame or an uninstrumented one has really been met, as in search_beyond.c. */
static __attribute__((noinline)) uint64_t look_beyond_table(struct acs_buffer *buffer,
                                                            struct acs_cursor *cursor) {
  while (!acs_is_filling(cursor->site, cursor, buffer))
    if (acs_step(cursor) != ACS_STEP_DONE)
      return acs_report_jump(buffer, cursor->reached_site);
  acs_complete_setjmp(buffer, cursor);
  return ACS_JUMP_SEARCHING;
}

ACS_REGISTERS_ONLY uint64_t acs_answer_wrong_seal(struct acs_buffer *buffer, uint64_t site,
                                                  uint64_t token, uint64_t sp,
                                                  struct acs_cursor *cursor) {
  struct acs_frame frame = {site, token, sp};
  for (enum acs_step status = ACS_STEP_DONE; status != ACS_STEP_NEEDS_RULES;) {
    const struct acs_entry *entry = acs_find_entry(frame.site);
    if (entry == NULL || acs_is_interrupted(frame.site) ||
        (acs_layout_of(entry)->flags & ACS_FRAME_SIGNAL) != 0)
      break;
    status = acs_step_table(&frame, entry, cursor);
    if (acs_is_tampered(status) || (acs_layout_of(entry)->flags & ACS_FRAME_ROOT) != 0)
      return acs_report_jump(buffer, cursor->reached_site);
    ++cursor->depth;
  }
  acs_show_frame(cursor, frame);
  return look_beyond_table(buffer, cursor);
}
