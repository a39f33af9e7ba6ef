/* Lists return addresses, restoring no more than it takes to find them. */
#ifndef ACS_TRACE_H
#define ACS_TRACE_H

#include "walk/cursor.h"

/* Steps a cursor that was started on a live frame of this thread, and stores the PC of each caller
 * from `*next` up to `end`. Returns ACS_STEP_DONE if it got there, or else how the last step ended.
 * Either way `*next` is left behind the last address. */
enum acs_step acs_trace(struct acs_cursor *cursor, void ***next, void **end);

/* Takes the cursor past the foreign frames from here up that the cache describes in brief. It stops
 * before any other frame, and before one that it cannot step. */
void acs_skim_foreign(struct acs_cursor *cursor);

#endif
