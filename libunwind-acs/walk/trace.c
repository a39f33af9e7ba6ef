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

/* Every whole backtrace meets these, since a seed is a nonce. */
ACS_INLINE enum acs_step step_with_nonce(struct acs_frame *frame, const struct acs_entry *entry,
                                         struct acs_cursor *cursor, uint64_t stack_end) {
  const struct acs_layout *layout = acs_layout_of(entry);
  const uint64_t cfa = frame->sp + layout->frame_size;
  if (acs_plain_link_of(layout) != ACS_LINK_NONCE || (layout->flags & ACS_FRAME_SIGNAL) != 0 ||
      cfa >= stack_end)
    return ACS_STEP_UNUSUAL;
  const enum acs_step status = acs_pop_link(frame, layout, ACS_LINK_NONCE, cfa, cursor);
  if (status == ACS_STEP_DONE)
    acs_restore_registers(cursor, acs_saved_registers(layout), layout->saved_count, cfa,
                          ACS_RESTORE_FP);
  return status;
}

/* These end with ACS_STEP_DONE at a frame that may be the other's, and with ACS_STEP_UNUSUAL at one
 * that needs the whole step. The token of a link that does not
 * verify must never reach memory. */
static ACS_REGISTERS_ONLY enum acs_step skim_table(struct acs_cursor *cursor, struct trace *trace) {
  struct acs_frame frame = acs_assume_frame(cursor);
  enum acs_step status = ACS_STEP_DONE;
  void **next = trace->next;
  void **const end = trace->end;
  const uint64_t stack_end = cursor->stack.end;
  for (struct acs_near near = ACS_NEAR_NOTHING; next != end; ++next) {
    const struct acs_entry *entry = acs_find_entry_from(frame.site, &near);
    if (acs_unlikely(entry == NULL))
      break;
    status = acs_step_ordinary(&frame, entry, cursor, stack_end, ACS_RESTORE_FP);
    if (acs_unlikely(status == ACS_STEP_UNUSUAL))
      status = step_with_nonce(&frame, entry, cursor, stack_end);
    if (acs_unlikely(status != ACS_STEP_DONE))
      break;
    *next = (void *)(frame.site + 1);
  }
  /* A fiber's first function may have been entered with a null return address. */
  if (frame.site == UINT64_MAX) {
    status = ACS_STEP_END;
    --next;
  }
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
  const uint64_t floor_before = cursor->foreign_floor;
  acs_leave_table(cursor, frame.sp);
  for (union acs_foreign brief; next != end; ++next) {
    if (!acs_describe_briefly(frame.site, &brief))
      break;
    if (acs_unlikely(!acs_has_plain_layout(&brief))) {
      status = brief.layout.link == ACS_FOREIGN_LAST ? ACS_STEP_END : ACS_STEP_UNUSUAL;
      break;
    }
    status = acs_step_foreign(&frame, &brief, cursor, ACS_RESTORE_FP);
    if (acs_unlikely(status != ACS_STEP_DONE))
      break;
    *next = (void *)(frame.site + 1);
  }
  if (next != trace->next)
    finish_run(cursor, frame, trace, next);
  else
    cursor->foreign_floor = floor_before;
  return status;
}

/* `previous` is the last foreign frame that has taken it. */
static enum acs_step whole_step(struct acs_cursor *cursor, union acs_foreign *previous) {
  const struct acs_entry *entry = acs_find_entry(cursor->site);
  if (entry != NULL)
    return acs_step_entry(cursor, entry);
  acs_describe_foreign(cursor->site, &cursor->regs, previous, previous->digest);
  return acs_step_described(cursor, previous);
}

static enum acs_step skim(struct acs_cursor *cursor, struct trace *trace) {
  if ((cursor->flags & ACS_CURSOR_NEVER_SKIM) != 0 || acs_is_interrupted(cursor->site))
    return ACS_STEP_UNUSUAL;
  for (;;) {
    enum acs_step status = skim_table(cursor, trace);
    if (acs_is_tampered(status)) {
      status = acs_step_failed(cursor, acs_find_entry(cursor->site), status);
      if (status == ACS_STEP_DONE)
        *trace->next++ = (void *)cursor->regs.pc;
      return status;
    }
    if (status != ACS_STEP_DONE || trace->next == trace->end)
      return status;
    void **const before = trace->next;
    status = skim_foreign(cursor, trace);
    if (status != ACS_STEP_DONE)
      return status;
    if (trace->next == before)
      return ACS_STEP_UNUSUAL;
  }
}

enum acs_step acs_trace(struct acs_cursor *cursor, void ***next, void **end) {
  struct trace trace = {*next, end};
  union acs_foreign foreign;
  foreign.digest = 0;
  enum acs_step status = ACS_STEP_DONE;
  while (status == ACS_STEP_DONE && trace.next != end) {
    status = skim(cursor, &trace);
    if (status != ACS_STEP_UNUSUAL)
      continue;
    status = whole_step(cursor, &foreign);
    if (status == ACS_STEP_DONE)
      *trace.next++ = (void *)cursor->regs.pc;
  }
  *next = trace.next;
  return acs_inspected(cursor, status);
}

void acs_skim_foreign(struct acs_cursor *cursor) {
  enum { BATCH = 16 };
  void *unwanted[BATCH];
  struct trace trace = {unwanted + BATCH, unwanted + BATCH};
  while (trace.next == trace.end && (cursor->flags & ACS_CURSOR_NEVER_SKIM) == 0) {
    trace.next = unwanted;
    skim_foreign(cursor, &trace);
  }
}
