#include "walk/step.h"

#include "foreign/foreign.h"

static __attribute__((noinline)) enum acs_step step_with_dwarf(struct acs_cursor *cursor,
                                                               const struct acs_entry *entry) {
  const struct acs_frame callee = acs_assume_frame(cursor);
  struct acs_frame frame = callee;
  enum acs_step status = acs_engine_step(cursor);
  if (status == ACS_STEP_DONE)
    status = acs_confirm_dwarf_step(&frame, entry, cursor);
  else if (!acs_is_tampered(status))
    status = ACS_STEP_BROKEN_LINK; /* the table vouches that this frame has a caller */
  acs_show_frame(cursor, frame);
  cursor->depth += status == ACS_STEP_DONE;
  return status;
}

ACS_INLINE enum acs_step arrive(struct acs_cursor *cursor, struct acs_frame frame,
                                enum acs_step status) {
  if (acs_unlikely(status != ACS_STEP_DONE))
    return status;
  /* A fiber's first function may have been entered with a null return address. */
  if (acs_unlikely(frame.site == UINT64_MAX))
    return ACS_STEP_END;
  acs_show_frame(cursor, frame);
  ++cursor->depth;
  return ACS_STEP_DONE;
}

static __attribute__((noinline)) enum acs_step step_unusual(struct acs_cursor *cursor,
                                                            const struct acs_entry *entry) {
  if (entry == NULL)
    return acs_step_foreign(cursor, acs_describe_foreign(cursor));
  if (acs_is_planted_return(cursor->site, entry))
    return ACS_STEP_END;
  struct acs_frame frame = acs_assume_frame(cursor);
  const enum acs_step status = acs_step_table(&frame, entry, cursor);
  return status == ACS_STEP_NEEDS_DWARF ? step_with_dwarf(cursor, entry)
                                        : arrive(cursor, frame, status);
}

enum acs_step acs_step(struct acs_cursor *cursor) {
  struct acs_frame frame = acs_assume_frame(cursor);
  const struct acs_entry *entry = acs_find_entry(frame.site);
  if (entry == NULL || !acs_is_ordinary(frame, entry))
    return step_unusual(cursor, entry);
  const enum acs_step status = acs_step_ordinary(&frame, entry, cursor);
  if (acs_unlikely(status != ACS_STEP_DONE) && acs_is_planted_return(frame.site, entry))
    return ACS_STEP_END;
  return arrive(cursor, frame, status);
}

bool acs_describe(struct acs_cursor *cursor, struct acs_function *function) {
  const struct acs_entry *entry = acs_find_entry(cursor->site);
  if (entry == NULL) {
    const enum acs_foreign kind = acs_describe_foreign(cursor);
    *function = cursor->function;
    return kind < ACS_FOREIGN_END;
  }
  const struct acs_layout *layout = acs_layout_of(entry);
  *function = (struct acs_function){.start = acs_code_of(entry),
                                    .end = acs_code_of(entry) + entry->code_size};
  if ((layout->flags & ACS_FRAME_HAS_HANDLER) != 0) {
    function->lsda = (uint64_t)acs_lsda_of(entry);
    function->personality = acs_personality_of(entry);
  }
  return true;
}
