/* The walk over frames outside the table. Their return addresses lie on the stack in the clear, so
 * nothing is gained by keeping this in registers. */
#include "walk/walk.h"

#include "foreign/foreign.h"
#include "walk/exception_seal.h"

static struct acs_raised unseal(const _Unwind_Exception *exception,
                                const struct acs_cursor *cursor) {
  const struct acs_raised raised = acs_unseal_exception(exception);
  if (!raised.intact)
    __acs_violation(ACS_FORGED_EXCEPTION, cursor->depth, cursor->site);
  return raised;
}

/* A search only takes note: it may yet find no handler, and then no frame is crossed. A forced
 * unwind is let through, since the C library starts and ends every one. */
static void apply_strict_policy(struct acs_cursor *cursor, unsigned purpose) {
  if (!acs_policy_has(ACS_POLICY_STRICT) || purpose == ACS_WALK_FORCED)
    return;
  if (purpose != ACS_WALK_SEARCH)
    __acs_violation(ACS_UNINSTRUMENTED_FRAME, cursor->depth, cursor->site);
  if (cursor->foreign_site == 0) {
    cursor->foreign_site = cursor->site;
    cursor->foreign_depth = cursor->depth;
  }
}

static bool stop_lets_pass(_Unwind_Exception *exception, struct acs_cursor *cursor, bool at_end) {
  const struct acs_raised raised = unseal(exception, cursor);
  if (raised.stop == 0)
    __acs_violation(ACS_FORGED_EXCEPTION, cursor->depth, cursor->site);
  const unsigned actions = ACS_WALK_FORCED | (at_end ? _UA_END_OF_STACK : 0U);
  return ((_Unwind_Stop_Fn)raised.stop)(1, (_Unwind_Action)actions, raised.exception_class,
                                        exception, (_Unwind_Context *)cursor,
                                        (void *)raised.stop_parameter) == _URC_NO_REASON;
}

static _Unwind_Reason_Code ask_personality(_Unwind_Exception *exception, struct acs_cursor *cursor,
                                           unsigned purpose) {
  const _Unwind_Personality_Fn personality = (_Unwind_Personality_Fn)cursor->function.personality;
  const struct acs_raised raised = unseal(exception, cursor);
  _Unwind_Context *context = (_Unwind_Context *)cursor;
  unsigned actions = purpose;
  if (purpose == ACS_WALK_CLEAN_UP && cursor->regs.x[ACS_SP] == raised.handler_sp) {
    /* As in walk.c, a C++ personality first renews what it keeps in the header. */
    if (acs_is_cxx_class(raised.exception_class) &&
        personality(1, _UA_SEARCH_PHASE, raised.exception_class, exception, context) !=
            _URC_HANDLER_FOUND)
      __acs_violation(ACS_FORGED_EXCEPTION, cursor->depth, cursor->site);
    actions |= _UA_HANDLER_FRAME;
  }
  const _Unwind_Reason_Code reason =
      personality(1, (_Unwind_Action)actions, raised.exception_class, exception, context);
  if (reason == _URC_CONTINUE_UNWIND)
    return reason;
  if (purpose == ACS_WALK_SEARCH)
    return reason == _URC_HANDLER_FOUND ? reason : _URC_FATAL_PHASE1_ERROR;
  return reason == _URC_INSTALL_CONTEXT ? reason : _URC_FATAL_PHASE2_ERROR;
}

static _Unwind_Reason_Code visit(void *subject, struct acs_cursor *cursor, unsigned purpose) {
  if (purpose == ACS_WALK_RESUME)
    return acs_is_resume_target(subject, cursor->site, cursor->regs.x[ACS_SP])
               ? _URC_INSTALL_CONTEXT
               : _URC_CONTINUE_UNWIND;
  if (purpose == ACS_WALK_FORCED && !stop_lets_pass(subject, cursor, false))
    return _URC_FATAL_PHASE2_ERROR;
  if (cursor->function.personality == 0)
    return _URC_CONTINUE_UNWIND;
  return ask_personality(subject, cursor, purpose);
}

uint64_t acs_walk_to_end(void *subject, uint64_t unused1, uint64_t unused2, uint64_t unused3,
                         struct acs_cursor *cursor, unsigned state) {
  (void)unused1;
  (void)unused2;
  (void)unused3;
  const unsigned purpose = state & ACS_WALK_PURPOSE;
  if (purpose == ACS_WALK_RESUME)
    __acs_violation(ACS_RESUME_NOT_LIVE, cursor->depth, cursor->site);
  if (purpose == ACS_WALK_CLEAN_UP ||
      (purpose == ACS_WALK_FORCED && !stop_lets_pass(subject, cursor, true)))
    return _URC_FATAL_PHASE2_ERROR;
  return _URC_END_OF_STACK;
}

uint64_t acs_walk_foreign(void *subject, uint64_t unused1, uint64_t unused2, uint64_t unused3,
                          struct acs_cursor *cursor, unsigned state) {
  const unsigned purpose = state & ACS_WALK_PURPOSE;
  do {
    const enum acs_foreign kind = acs_describe_foreign(cursor);
    if (kind == ACS_FOREIGN_DWARF)
      apply_strict_policy(cursor, purpose);
    if (kind < ACS_FOREIGN_END) {
      const _Unwind_Reason_Code reason = visit(subject, cursor, purpose);
      if (reason != _URC_CONTINUE_UNWIND)
        return reason;
    }
    const enum acs_step status = acs_step_foreign(cursor, kind);
    if (acs_is_tampered(status))
      __acs_violation(acs_violation_for(status), cursor->depth, cursor->site);
    if (status != ACS_STEP_DONE)
      return acs_walk_to_end(subject, unused1, unused2, unused3, cursor, state);
  } while (acs_find_entry(cursor->site) == NULL);
  return _URC_CONTINUE_UNWIND;
}
