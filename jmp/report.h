/* Says why a jump is refused. The reports return only under -facs-report-only, with the method
 * that the jump is to start again with. */
#ifndef ACS_JMP_REPORT_H
#define ACS_JMP_REPORT_H

#include "buffer.h"
#include "walk/cursor.h"

/* The buffer is bad, or its function is not live. `site` is the call of longjmp. */
__attribute__((cold)) uint64_t acs_report_jump(const struct acs_buffer *buffer, uint64_t site);

/* The search could not step the cursor's frame. */
__attribute__((cold)) uint64_t acs_report_broken_search(const struct acs_buffer *buffer,
                                                        enum acs_step status,
                                                        const struct acs_cursor *cursor);

/* For a target that a search has not found. The other stack may be an array in a live frame. */
bool acs_is_on_another_stack(struct acs_target target);

/* For one that a broken frame hides: whether no frame above this one can lie there. */
bool acs_is_out_of_reach(struct acs_target target);

#endif
