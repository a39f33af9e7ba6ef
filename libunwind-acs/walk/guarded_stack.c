/* The walk keeps no place on the guarded stack, since that would cost every other CPU a register.
 * It comes here before it lands, and the frames are stepped once more. */
#include "walk/guarded_stack.h"

#include "walk/cursor_step.h"

/* This function's, acs_walk_call's, acs_walk_frames' and acs_walk's. */
enum { OWN_FRAMES = 4 };

/* Linux marks a signal with the address of the marker's own page. */
static bool is_signal_marker(const uint64_t *record) {
  return *record == ((uint64_t)record & -(uint64_t)ACS_PAGE);
}

/* `next` is the newest record that is not accounted for. Returns the one that leads into the frame
 * that the cursor has just reached, or NULL. A guarded stack ends in a 0. */
static const uint64_t *record_into(const struct acs_cursor *cursor, uint64_t callee_site,
                                   const uint64_t *next) {
  /* The entry of -facs-signals is stepped together with the kernel's frame. */
  if (acs_is_interrupted(cursor->site) && *next != 0 &&
      (is_signal_marker(next) || is_signal_marker(next + 1)))
    return is_signal_marker(next) ? next : next + 1;
  /* Our own landings have records that no frame stands for, and a signal can come during one. */
  if (acs_is_interrupted(callee_site))
    while (*next != cursor->regs.pc && *next != 0)
      ++next;
  return *next == cursor->regs.pc ? next : NULL;
}

__attribute__((noinline)) const uint64_t *acs_find_record(uint64_t depth) {
  const uint64_t *next = NULL;
  __asm__ volatile("mrs %0, s3_3_c2_c5_1 /* gcspr_el0 */" : "=r"(next));
  struct acs_cursor cursor;
  acs_start_here(&cursor);
  for (uint64_t step = 0; step < OWN_FRAMES + depth; ++step) {
    const uint64_t callee_site = cursor.site;
    const uint64_t *record =
        acs_step(&cursor) == ACS_STEP_DONE ? record_into(&cursor, callee_site, next) : NULL;
    if (record == NULL)
      __acs_violation(ACS_BROKEN_LINK, step < OWN_FRAMES ? 0 : step - OWN_FRAMES, callee_site);
    next = record + 1;
  }
  return next - 1;
}
