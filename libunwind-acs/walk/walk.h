/* The walk behind both phases of an exception, forced unwinds and unw_resume.
 *
 * It starts from the live x28 and keeps its frame in registers. Whenever it calls other code, it
 * binds them into x28 and verifies them afterwards. So there is no cursor to trust when it jumps:
 * every link up to the target has been popped in registers, and none can have been skipped. */
#ifndef ACS_WALK_H
#define ACS_WALK_H

#include "walk/cursor.h"

#include <unwind.h>

/* A walk's state. Its purpose is given as the personality's actions. */
enum {
  ACS_WALK_RESUME = 0x04, /* a bit that no other purpose has */
  ACS_WALK_SEARCH = _UA_SEARCH_PHASE,
  ACS_WALK_CLEAN_UP = _UA_CLEANUP_PHASE,
  ACS_WALK_FORCED = _UA_CLEANUP_PHASE | _UA_FORCE_UNWIND,
  ACS_WALK_PURPOSE = 0x0f,
  ACS_WALK_PASSED_WORK = 0x10,   /* the search has passed a frame that the second phase must see */
  ACS_WALK_AFTER_FOREIGN = 0x20, /* the last step was out of a foreign frame */
  ACS_WALK_MUST_LAND = 0x40,     /* there is nobody to return to */
  ACS_WALK_CLEARS_TAGS = 0x80    /* see memory_tags.h */
};

/* Walks up from the caller. `subject` is a sealed exception, or for ACS_WALK_RESUME a cursor.
 * ACS_WALK_SEARCH goes on to the second phase, and ACS_WALK_CLEAN_UP continues a forced unwind as
 * well. Returns only if it lands nowhere. */
_Unwind_Reason_Code acs_walk(void *subject, unsigned state);

/* Whether an exception has lately left the caller of setjmp that had this token. For messages. */
bool acs_was_left_by_exception(uint64_t token);

/* From walk_frame.S to walk.c. Returns a reason, or the subject if its second phase is to start. */
uint64_t acs_walk_frames(void *subject, unsigned state, uint64_t unused, uint64_t site,
                         uint64_t token, uint64_t sp, struct acs_cursor *cursor);
_Noreturn void acs_walk_was_forged(void);

/* From walk.c to walk_frame.S, by tail call only. `record` is acs_find_record's, or NULL. */
uint64_t acs_walk_land(uint64_t x0, uint64_t x1, uint64_t site, uint64_t token, uint64_t sp,
                       uint64_t target, const struct acs_cursor *cursor, const uint64_t *record);

#endif
