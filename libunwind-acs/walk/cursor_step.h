/* The step for a cursor in memory, through any kind of frame. A cursor's PC, SP and token change
 * only with ACS_STEP_DONE. */
#ifndef ACS_CURSOR_STEP_H
#define ACS_CURSOR_STEP_H

#include "report/last_words.h"
#include "report/report_only.h"
#include "walk/step.h"

enum acs_step acs_step(struct acs_cursor *cursor);

/* The two halves of acs_step for a frame outside the table. The first fills cursor->function. */
void acs_describe_frame(struct acs_cursor *cursor, union acs_foreign *foreign);
enum acs_step acs_step_described(struct acs_cursor *cursor, const union acs_foreign *foreign);

/* acs_step for a frame that has been looked up. */
enum acs_step acs_step_entry(struct acs_cursor *cursor, const struct acs_entry *entry);

/* What becomes of a frame in the table whose step has ended with `status`. */
enum acs_step acs_step_failed(struct acs_cursor *cursor, const struct acs_entry *entry,
                              enum acs_step status);

/* For ACS_STEP_NEEDS_RULES: moves the registers, but not the site, to the caller that CFI gives. */
enum acs_step acs_apply_own_rules(struct acs_cursor *cursor);

/* Generated code may save and use x28 and say nothing of it in its CFI. If the foreign frames just
 * below hold the token that this frame's link calls for, it becomes the cursor's, as it would if
 * their CFI had named that slot. Returns whether the token has changed. */
bool acs_find_saved_token(struct acs_cursor *cursor, const struct acs_entry *entry);

/* Those who only look get an error, except under -facs-strict. The handler of a violation may
 * always look. */
ACS_INLINE enum acs_step acs_inspected(const struct acs_cursor *cursor, enum acs_step status) {
  if (acs_unlikely(acs_is_tampered(status)) && acs_policy_has(ACS_POLICY_STRICT) &&
      !(acs_policy_has(ACS_POLICY_ABORT_HANDLER) && acs_is_in_last_handler()))
    acs_refuse_or_report(acs_violation_for(status), cursor->depth, cursor->site,
                         ACS_CURE_NOT_STRICT);
  return status;
}

ACS_INLINE enum acs_step acs_inspect_step(struct acs_cursor *cursor) {
  return acs_inspected(cursor, acs_step(cursor));
}

/* The assembly's frames have room for a foreign frame's layout behind their cursor. */
ACS_INLINE union acs_foreign *acs_foreign_behind(struct acs_cursor *cursor) {
  return (union acs_foreign *)((char *)cursor + ACS_CURSOR_SIZE);
}

ACS_INLINE struct acs_function acs_function_of_entry(const struct acs_entry *entry) {
  const bool has_handler = (acs_layout_of(entry)->flags & ACS_FRAME_HAS_HANDLER) != 0;
  return (struct acs_function){acs_code_of(entry), acs_code_of(entry) + entry->code_size,
                               has_handler ? (uint64_t)acs_lsda_of(entry) : 0};
}

ACS_INLINE struct acs_function acs_function_of_foreign(const union acs_foreign *foreign) {
  return (struct acs_function){foreign->start, foreign->start + foreign->size,
                               acs_follow_if(foreign->lsda_is_indirect, foreign->lsda)};
}

#endif
