/* unw_resume's visit to a frame. */
#ifndef ACS_RESUME_H
#define ACS_RESUME_H

#include "walk/pinned.h"

ACS_INLINE _Unwind_Reason_Code acs_visit_to_resume(struct acs_walk *walk,
                                                   struct acs_landing *landing) {
  const struct acs_cursor *target = walk->subject;
  const struct acs_frame frame = walk->frame;
  /* An interrupted leaf has the same SP as its caller. */
  if (frame.sp != target->reached_sp ||
      (acs_is_interrupted(frame.site) && frame.site != target->reached_site))
    return _URC_CONTINUE_UNWIND;
  if (walk->entry != NULL) {
    if (target->regs.x[ACS_TOKEN] != frame.token || target->regs.x[ACS_SP] != frame.sp ||
        !acs_entry_holds(walk->entry, target->reached_site))
      acs_refuse_at(ACS_RESUME_NOT_LIVE, target->depth, frame.site);
    /* Under unw_getcontext's seal, the frame counts as being at that call. */
    const uint64_t pc = ACS_READ_ONCE(target->regs.pc);
    const struct acs_long_seal seal =
        acs_long_seal_more(acs_start_long_seal(ACS_DOMAIN_CONTEXT, pc), frame.token, pc);
    if (acs_long_seal_holds(seal, &target->context_seal) && acs_entry_holds(walk->entry, pc))
      walk->frame.site = pc - 1;
  }
  return acs_land_as_asked(walk, target, landing);
}

#endif
