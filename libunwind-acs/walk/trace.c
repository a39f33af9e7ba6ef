/* One tight loop for a run of ordinary frames in the table, and one for a run of foreign ones. Any
 * other frame takes the whole step. */
#include "walk/trace.h"

#include "foreign/describe.h"
#include "walk/cursor_step.h"

struct trace {
  void **next;
  void **end;
};

ACS_INLINE void finish_run(struct acs_cursor *cursor, struct acs_frame frame, struct trace *trace,
                           void **next) {
  cursor->depth += (uint32_t)(next - trace->next);
  cursor->flags |= ACS_CURSOR_SKIMMED;
  trace->next = next;
  acs_show_frame(cursor, frame);
}

/* These end with ACS_STEP_DONE at a frame that is not theirs. The token of a link that does not
 * verify must never reach memory. */
static ACS_REGISTERS_ONLY enum acs_step skim_table(struct acs_cursor *cursor, struct trace *trace) {
  struct acs_frame frame = acs_assume_frame(cursor);
  enum acs_step status = ACS_STEP_DONE;
  void **next = trace->next;
  void **const end = trace->end;
  for (struct acs_near near = ACS_NEAR_NOTHING; next != end; ++next) {
    const struct acs_entry *entry = acs_find_entry_from(frame.site, &near);
    if (entry == NULL || !acs_is_ordinary(frame, entry, cursor))
      break;
    status = acs_step_ordinary(&frame, entry, cursor, ACS_RESTORE_FP);
    if (acs_unlikely(status != ACS_STEP_DONE || frame.site == UINT64_MAX))
      break;
    *next = (void *)(frame.site + 1);
  }
  if (frame.site == UINT64_MAX)
    status = ACS_STEP_END;
  if (next != trace->next) {
    cursor->foreign_floor = 0;
    finish_run(cursor, frame, trace, next);
  }
  return status;
}

/* It need not ask the table, since an entry's seal says that the site is not there. */
static __attribute__((noinline)) enum acs_step skim_foreign(struct acs_cursor *cursor,
                                                            struct trace *trace) {
  struct acs_frame frame = acs_assume_frame(cursor);
  enum acs_step status = ACS_STEP_DONE;
  void **next = trace->next;
  void **const end = trace->end;
  acs_leave_table(cursor, frame.sp);
  for (union acs_foreign brief; next != end; ++next) {
    if (!acs_describe_quickly(frame.site, ACS_BRIEF_WORDS, &brief) ||
        (brief.layout.flags & ACS_FOREIGN_UNUSUAL) != 0)
      break;
    if (acs_unlikely(!acs_has_plain_layout(&brief))) {
      status = brief.layout.link == ACS_FOREIGN_LAST ? ACS_STEP_END : ACS_STEP_DONE;
      break;
    }
    status = acs_step_foreign(&frame, &brief, cursor, ACS_RESTORE_FP);
    if (acs_unlikely(status != ACS_STEP_DONE))
      break;
    *next = (void *)(frame.site + 1);
  }
  if (next != trace->next)
    finish_run(cursor, frame, trace, next);
  return status;
}

enum acs_step acs_trace(struct acs_cursor *cursor, void ***next, void **end) {
  struct trace trace = {*next, end};
  enum acs_step status = ACS_STEP_DONE;
  while (status == ACS_STEP_DONE && trace.next != end) {
    void **const before = trace.next;
    const struct acs_entry *entry = acs_find_entry(cursor->site);
    if ((cursor->flags & ACS_CURSOR_NEVER_SKIM) == 0)
      status = entry != NULL ? skim_table(cursor, &trace) : skim_foreign(cursor, &trace);
    if (entry != NULL && acs_is_tampered(status))
      status = acs_step_failed(cursor, acs_find_entry(cursor->site), status);
    else if (status == ACS_STEP_DONE && trace.next == before)
      status = entry != NULL ? acs_step_entry(cursor, entry) : acs_step(cursor);
    else
      continue;
    if (status == ACS_STEP_DONE)
      *trace.next++ = (void *)cursor->regs.pc;
  }
  *next = trace.next;
  return acs_inspected(cursor, status);
}
