/* An exception's visit to a frame, instrumented or not: the Itanium ABI's protocol with stop
 * functions and personalities. A visit returns _URC_CONTINUE_UNWIND, _URC_HANDLER_FOUND,
 * _URC_INSTALL_CONTEXT with its landing filled in, or an error. */
#ifndef ACS_PROTOCOL_H
#define ACS_PROTOCOL_H

#include "walk/personality.h"
#include "walk/pinned.h"

ACS_INLINE _Unwind_Reason_Code acs_walk_error(const struct acs_walk *walk) {
  return acs_purpose(walk) == ACS_WALK_SEARCH ? _URC_FATAL_PHASE1_ERROR : _URC_FATAL_PHASE2_ERROR;
}

ACS_INLINE bool acs_stop_lets_pass(struct acs_walk *walk, unsigned more_actions) {
  const struct acs_raised raised = acs_unseal_subject(walk);
  if (raised.stop == 0)
    acs_refuse(walk, ACS_FORGED_EXCEPTION);
  return (uint32_t)ACS_CALL(walk, raised.stop, 1, ACS_WALK_FORCED | more_actions,
                            raised.exception_class, (uint64_t)walk->subject, (uint64_t)walk->cursor,
                            raised.stop_parameter) == _URC_NO_REASON;
}

struct acs_handling {
  uint64_t personality; /* 0 if the frame has nothing to do with exceptions */
  struct acs_function function;
};

ACS_INLINE struct acs_handling acs_handling_of(const struct acs_walk *walk) {
  const struct acs_entry *entry = walk->entry;
  const union acs_foreign *foreign = acs_foreign_of(walk);
  if (acs_unlikely(entry == NULL))
    return (struct acs_handling){
        acs_follow_if(foreign->personality_is_indirect, foreign->personality),
        walk->cursor->function};
  if (acs_unlikely(entry->layout == 0) ||
      (acs_layout_of(entry)->flags & ACS_FRAME_HAS_HANDLER) == 0)
    return (struct acs_handling){0};
  return (struct acs_handling){acs_personality_of(entry), acs_function_of_entry(entry)};
}

ACS_INLINE uint32_t acs_call_personality(struct acs_walk *walk, unsigned actions,
                                         uint64_t exception_class) {
  return (uint32_t)ACS_CALL(walk, acs_handling_of(walk).personality, 1, actions, exception_class,
                            (uint64_t)walk->subject, (uint64_t)walk->cursor);
}

/* A C++ personality keeps what its search found in the exception's header, where destructors can
 * change it. libstdc++'s has been under the seal, which is lifted now since the personality may
 * write there. Any other is made to search again, and so to write it anew. Returns whether the
 * search chose this frame. */
ACS_INLINE bool acs_renew_findings(struct acs_walk *walk, struct acs_raised *raised) {
  const bool is_chosen = acs_identity_of(walk->frame) == raised->handler_frame;
  if (acs_is_libstdcxx_class(raised->exception_class)) {
    raised->handler_frame = 0;
    if (is_chosen)
      acs_seal_exception(walk->subject, *raised, 0);
    return is_chosen;
  }
  if (!acs_is_cxx_class(raised->exception_class) ||
      (!is_chosen &&
       (walk->entry == NULL ||
        acs_call_site_in(acs_handling_of(walk).function, walk->frame.site).action == 0)))
    return is_chosen;
  walk->kept = is_chosen;
  const uint32_t found = acs_call_personality(walk, ACS_WALK_SEARCH, raised->exception_class);
  if ((found == _URC_HANDLER_FOUND) != (walk->kept != 0))
    acs_refuse(walk, ACS_FORGED_EXCEPTION);
  *raised = acs_unseal_subject(walk);
  return walk->kept != 0;
}

/* For a personality that does not carry the mark. */
ACS_INLINE _Unwind_Reason_Code acs_ask_personality(struct acs_walk *walk,
                                                   struct acs_landing *landing) {
  if (walk->entry == NULL && (acs_foreign_of(walk)->layout.flags & ACS_FOREIGN_IS_PRIVATE) != 0)
    acs_refuse(walk, ACS_PRIVATE_UNWINDER);
  walk->state |= ACS_WALK_PASSED_WORK;
  struct acs_raised raised = acs_unseal_subject(walk);
  const bool is_chosen =
      acs_purpose(walk) == ACS_WALK_CLEAN_UP && acs_renew_findings(walk, &raised);
  const uint32_t reason = acs_call_personality(
      walk, acs_purpose(walk) | (is_chosen ? _UA_HANDLER_FRAME : 0U), raised.exception_class);
  const bool is_search = acs_purpose(walk) == ACS_WALK_SEARCH;
  if (reason == _URC_CONTINUE_UNWIND || (reason == _URC_HANDLER_FOUND && is_search))
    return (_Unwind_Reason_Code)reason;
  if (reason == _URC_INSTALL_CONTEXT && !is_search)
    return acs_land_as_asked(walk, walk->cursor, landing);
  return acs_walk_error(walk);
}

/* For one that does. The pad comes from the LSDA, and the selector only chooses a filter. */
ACS_INLINE _Unwind_Reason_Code acs_ask_selector(struct acs_walk *walk, acs_selector *selector,
                                                uint64_t lsda, struct acs_call_site here,
                                                struct acs_landing *landing) {
  int64_t filter = here.pad != 0 ? 0 : ACS_SELECT_NOTHING;
  walk->kept = here.pad;
  if (here.pad != 0 && here.action != 0) {
    const unsigned actions = (walk->state & ACS_WALK_PASSED_WORK) != 0
                                 ? acs_purpose(walk)
                                 : acs_purpose(walk) | _UA_CLEANUP_PHASE;
    filter =
        (int64_t)ACS_CALL(walk, selector, (uint64_t)walk->subject, acs_unseal_subject(walk).cleanup,
                          lsda, here.action, (uint64_t)walk->cursor, actions);
  }
  if (filter == ACS_SELECT_NOTHING)
    return _URC_CONTINUE_UNWIND;
  if (acs_purpose(walk) == ACS_WALK_SEARCH) {
    if (filter == 0) {
      walk->state |= ACS_WALK_PASSED_WORK;
      return _URC_CONTINUE_UNWIND;
    }
    /* Without work on the way, a second phase would only come back here. */
    if ((walk->state & ACS_WALK_PASSED_WORK) != 0)
      return _URC_HANDLER_FOUND;
  }
  *landing =
      (struct acs_landing){(uint64_t)walk->subject, (uint64_t)filter, walk->kept, walk->cursor};
  return _URC_INSTALL_CONTEXT;
}

ACS_INLINE _Unwind_Reason_Code acs_visit_with_exception(struct acs_walk *walk,
                                                        struct acs_landing *landing) {
  if (acs_unlikely((walk->state & _UA_FORCE_UNWIND) != 0) && !acs_stop_lets_pass(walk, 0))
    return _URC_FATAL_PHASE2_ERROR;
  const struct acs_handling handling = acs_handling_of(walk);
  if (handling.personality == 0)
    return _URC_CONTINUE_UNWIND;
  acs_selector *selector = acs_selector_of(handling.personality);
  if (acs_likely(selector != NULL)) {
    const struct acs_call_site here = acs_call_site_in(handling.function, walk->frame.site);
    if (acs_likely(here.found))
      return acs_ask_selector(walk, selector, handling.function.lsda, here, landing);
  }
  return acs_ask_personality(walk, landing);
}

#endif
