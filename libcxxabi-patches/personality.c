/* The C++ personality. All that it keeps from the search for the second phase is sealed, and the
 * landing pad is not part of it. */
#include "specification.h"
#include "terminate.h"
#include "types.h"

acs_selector acs_cxx_selector;
_Unwind_Reason_Code acs_cxx_personality(int version, _Unwind_Action actions,
                                        uint64_t exception_class, _Unwind_Exception *exception,
                                        _Unwind_Context *context);

/* Whether one action takes the exception. Without `may_call`, `*adjusted` is left alone. */
ACS_INLINE enum acs_match try_action(const uint8_t *lsda, int64_t filter, struct acs_thrown thrown,
                                     void **adjusted, bool may_call) {
  if (filter < 0) {
    if (!may_call)
      return ACS_NEEDS_LIBRARY;
    return !thrown.is_native || !acs_specification_allows(lsda, filter, thrown.type, thrown.object)
               ? ACS_MATCH
               : ACS_NO_MATCH;
  }
  const struct acs_type *caught = NULL;
  if (!acs_read_type(lsda, (uint64_t)filter, &caught))
    return ACS_NO_MATCH;
  if (caught == NULL || (!thrown.is_native && thrown.type == NULL))
    return caught == NULL ? ACS_MATCH : ACS_NO_MATCH;
  if (!may_call)
    return acs_match_simply(caught, thrown.type);
  return acs_type_catches(caught, thrown.type, adjusted) ? ACS_MATCH : ACS_NO_MATCH;
}

/* The search's decision stands, so a catch type's own can_catch is not asked again when the frames
 * that it wants to trace are gone. */
ACS_INLINE bool claims_decision(const struct acs_header *header, uintptr_t action,
                                unsigned actions) {
  return (actions & (_UA_SEARCH_PHASE | _UA_FORCE_UNWIND)) == 0 && header->action == action;
}

static ACS_REGISTERS_ONLY int64_t recall_decision(const struct acs_header *header,
                                                  uint64_t throw_seal, uintptr_t action) {
  struct acs_catch decision = acs_claimed_catch(header);
  decision.action = action;
  acs_require_header_seal(acs_catch_seal(header, throw_seal, decision), header->catch_seal);
  return decision.filter;
}

#define UNDECIDED (ACS_SELECT_NOTHING + 1)

ACS_INLINE int64_t select_action(struct acs_header *header, struct acs_thrown thrown,
                                 const uint8_t *lsda, uintptr_t first, unsigned actions,
                                 bool may_call) {
  int64_t fallback = ACS_SELECT_NOTHING;
  for (uintptr_t action = first; action != 0;) {
    const int64_t filter = acs_lsda_next_action(&action);
    if (filter == 0) {
      fallback = 0;
      continue;
    }
    /* A forced unwind passes every specification. */
    if (filter < 0 && (actions & _UA_FORCE_UNWIND) != 0) {
      if (!may_call)
        return UNDECIDED;
      /* The optimiser stops listing the cleanups behind an empty one, but its pad has them. */
      if (acs_specification_is_empty(lsda, filter))
        return filter;
      continue;
    }
    void *adjusted = thrown.object;
    const enum acs_match match = try_action(lsda, filter, thrown, &adjusted, may_call);
    if (match == ACS_NEEDS_LIBRARY)
      return UNDECIDED;
    if (match == ACS_NO_MATCH)
      continue;
    if (thrown.is_native)
      acs_record_catch(header, thrown.seal, (struct acs_catch){adjusted, lsda, first, (int)filter});
    return filter;
  }
  return fallback;
}

static __attribute__((noinline)) int64_t select_in_general(struct acs_header *header,
                                                           const uint8_t *lsda, uintptr_t action,
                                                           unsigned actions) {
  struct acs_thrown thrown = acs_authenticate(header);
  if (thrown.is_native && claims_decision(header, action, actions))
    return recall_decision(header, thrown.seal, action);
  if (!thrown.is_native)
    thrown.type = acs_type_of_foreign((actions & _UA_FORCE_UNWIND) != 0);
  return select_action(header, thrown, lsda, action, actions, true);
}

ACS_REGISTERS_ONLY int64_t acs_cxx_selector(_Unwind_Exception *exception, uint64_t cleanup,
                                            const uint8_t *lsda, uintptr_t action,
                                            _Unwind_Context *context, unsigned actions) {
  (void)context;
  struct acs_header *header = acs_header_of(exception);
  if (cleanup != ACS_OWN_CLEANUP)
    return select_in_general(header, lsda, action, actions);
  const struct acs_thrown thrown = acs_authenticate_ours(header);
  if (claims_decision(header, action, actions))
    return recall_decision(header, thrown.seal, action);
  const int64_t filter = select_action(header, thrown, lsda, action, actions, false);
  return filter != UNDECIDED ? filter : select_in_general(header, lsda, action, actions);
}

_Unwind_Reason_Code acs_cxx_personality(int version, _Unwind_Action actions,
                                        uint64_t exception_class, _Unwind_Exception *exception,
                                        _Unwind_Context *context) {
  (void)exception_class;
  if (version != 1 || exception == NULL || context == NULL)
    return _URC_FATAL_PHASE1_ERROR;
  const uint8_t *lsda = (const uint8_t *)_Unwind_GetLanguageSpecificData(context);
  if (lsda == NULL)
    return _URC_CONTINUE_UNWIND;
  const struct acs_call_site site = acs_call_site_of(context, lsda);
  if (!site.found) { /* how g++ says noexcept */
    if (ACS_CLEANS_UP_TO_NOEXCEPT && (actions & _UA_SEARCH_PHASE) != 0)
      return _URC_HANDLER_FOUND;
    acs_terminate_with(exception);
  }
  if (site.pad == 0)
    return _URC_CONTINUE_UNWIND;
  const int64_t filter = site.action != 0
                             ? acs_cxx_selector(exception, (uint64_t)exception->exception_cleanup,
                                                lsda, site.action, context, actions)
                             : 0;
  if (filter == ACS_SELECT_NOTHING)
    return _URC_CONTINUE_UNWIND;
  if ((actions & _UA_SEARCH_PHASE) != 0)
    return filter != 0 ? _URC_HANDLER_FOUND : _URC_CONTINUE_UNWIND;
  return acs_request_landing(context, exception, site.pad, filter);
}
