/* The walk behind both phases of an exception, forced unwinds and unw_resume.
 *
 * It starts from the live x28 and keeps its frame in registers. Whenever it calls other code, it
 * binds them into x28 and verifies them afterwards. So there is no cursor to trust when it jumps:
 * every link up to the target has been popped in registers, and none can have been skipped. */
#ifndef ACS_WALK_H
#define ACS_WALK_H

#include "walk/cursor.h"

#include <unwind.h>

/* A walk's state fits in the byte above SP. Its purpose is given as the personality's actions. */
enum {
  ACS_WALK_RESUME = 0,
  ACS_WALK_SEARCH = _UA_SEARCH_PHASE,
  ACS_WALK_CLEAN_UP = _UA_CLEANUP_PHASE,
  ACS_WALK_FORCED = _UA_CLEANUP_PHASE | _UA_FORCE_UNWIND,
  ACS_WALK_PURPOSE = 0x0f
};

/* Walks up from the caller. `subject` is a sealed exception, or for ACS_WALK_RESUME a cursor.
 * ACS_WALK_CLEAN_UP continues a forced unwind as well. Returns only if it lands nowhere; a search
 * that finds a handler returns _URC_HANDLER_FOUND. */
_Unwind_Reason_Code acs_walk(void *subject, unsigned purpose);

/* Tokens of the setjmp callers that this thread's exceptions last left. Only for messages. */
#define ACS_REMEMBERED_EXITS 16
extern ACS_HIDDEN ACS_THREAD_LOCAL struct acs_exits {
  uint64_t count;
  uint64_t tokens[ACS_REMEMBERED_EXITS];
} acs_exits;

/* From walk_frame.S to walk.c. */
uint64_t acs_walk_begin(void *subject, unsigned purpose, uint64_t unused, uint64_t site,
                        uint64_t token, uint64_t sp, struct acs_cursor *cursor);
uint64_t acs_walk_continue(uint64_t site, uint64_t token, uint64_t state_and_sp, void *subject,
                           uint64_t answer, struct acs_cursor *cursor);
_Noreturn void acs_walk_was_forged(void);

/* From walk.c to walk_frame.S, by tail call only. The first calls
 * function(subject, first, second, third, cursor, state) and goes on in acs_walk_continue. */
uint64_t acs_walk_call(uint64_t site, uint64_t token, uint64_t state_and_sp, void *subject,
                       uint64_t function, uint64_t first, uint64_t second, uint64_t third);
uint64_t acs_walk_land(uint64_t x0, uint64_t x1, uint64_t site, uint64_t token, uint64_t sp,
                       uint64_t target, const struct acs_cursor *cursor);

/* Takes the walk over frames outside the table. Returns _URC_CONTINUE_UNWIND with the cursor on
 * the next frame in the table, _URC_INSTALL_CONTEXT or _URC_HANDLER_FOUND with it on the target,
 * or the walk's result. */
typedef uint64_t acs_walk_part(void *subject, uint64_t unused1, uint64_t unused2, uint64_t unused3,
                               struct acs_cursor *cursor, unsigned state);
acs_walk_part acs_walk_foreign;

/* Ends a walk that has come to the end of the stack. Returns its result. */
acs_walk_part acs_walk_to_end;

/* An interrupted leaf has the same SP as its caller. */
ACS_INLINE bool acs_is_resume_target(const struct acs_cursor *target, uint64_t site, uint64_t sp) {
  return sp == target->reached_sp && (!acs_is_interrupted(site) || site == target->reached_site);
}

#endif
