/* The walk over frames in the table. Each function here ends by tail-calling the next, and has
 * the frame as its first three parameters. */
#include "walk/walk.h"

#include "acs_lsda.h"
#include "foreign/engine.h"
#include "walk/exception_seal.h"
#include "walk/personality.h"
#include "walk/step.h"

ACS_THREAD_LOCAL struct acs_exits acs_exits;

/* Who is being called: the state's upper half. */
enum awaited {
  AWAIT_STOP = 0x10,
  AWAIT_SELECTOR = 0x20,
  AWAIT_SECOND_SEARCH = 0x30,
  AWAIT_PERSONALITY = 0x40,
  AWAIT_DWARF = 0x50,
  AWAIT_FOREIGN = 0x60
};

#define WALK                                                                                       \
  uint64_t site, uint64_t token, uint64_t sp, unsigned purpose, void *subject,                     \
      struct acs_cursor *cursor
#define THIS_WALK site, token, sp, purpose, subject, cursor
#define WALK_AT(frame) (frame).site, (frame).token, (frame).sp, purpose, subject, cursor

/* Visits frames from this one up. `visited` is this frame's entry if only its step remains. */
static uint64_t scan(WALK, const struct acs_entry *visited);

ACS_INLINE uint64_t call(WALK, enum awaited whom, uint64_t function, uint64_t first,
                         uint64_t second, uint64_t third) {
  acs_show_frame(cursor, (struct acs_frame){site, token, sp});
  return acs_walk_call(site, token, (uint64_t)(purpose | whom) << 56 | sp, subject, function, first,
                       second, third);
}

ACS_INLINE uint64_t violation(enum acs_violation kind, const struct acs_cursor *cursor,
                              uint64_t site) {
  return acs_leave_with_violation(kind, cursor->depth, site);
}

ACS_INLINE uint64_t failure(unsigned purpose) {
  return purpose == ACS_WALK_SEARCH ? _URC_FATAL_PHASE1_ERROR : _URC_FATAL_PHASE2_ERROR;
}

ACS_INLINE struct acs_call_site call_site(const struct acs_entry *entry, uint64_t site) {
  const struct acs_layout *layout = acs_layout_of(entry);
  struct acs_lsda lsda;
  if ((layout->flags & ACS_FRAME_HAS_HANDLER) == 0 ||
      !acs_lsda_open(&lsda, acs_lsda_of(entry), acs_code_of(entry), ACS_NO_LIMIT))
    return (struct acs_call_site){0};
  return acs_lsda_find(&lsda, site - acs_code_of(entry));
}

/* The final jump for a target that came through memory: it must be the call site's landing pad,
 * or the place that the frame would be returned to anyway. */
static ACS_REGISTERS_ONLY uint64_t land_if_allowed(uint64_t site, uint64_t token, uint64_t sp,
                                                   const struct acs_entry *entry,
                                                   const struct acs_cursor *registers) {
  const uint64_t target = ACS_READ_ONCE(registers->regs.pc);
  if (target != acs_pc_of(site) && (target == 0 || target != call_site(entry, site).pad))
    return violation(ACS_FORGED_LANDING_PAD, registers, site);
  return acs_walk_land(registers->regs.x[0], registers->regs.x[1], site, token, sp, target,
                       registers);
}

static ACS_REGISTERS_ONLY uint64_t resume_here(uint64_t site, uint64_t token, uint64_t sp,
                                               const struct acs_entry *entry,
                                               const struct acs_cursor *target) {
  if (target->regs.x[ACS_TOKEN] != token || target->regs.x[ACS_SP] != sp ||
      !acs_entry_holds(entry, target->reached_site))
    return violation(ACS_RESUME_NOT_LIVE, target, site);
  const uint64_t pc = ACS_READ_ONCE(target->regs.pc);
  const bool from_getcontext =
      target->context_seal == acs_seal(acs_seal(0, ACS_DOMAIN_CONTEXT, pc), 0, token) &&
      acs_entry_holds(entry, pc);
  return land_if_allowed(from_getcontext ? pc - 1 : site, token, sp, entry, target);
}

static ACS_REGISTERS_ONLY uint64_t found_handler(uint64_t site, uint64_t sp,
                                                 _Unwind_Exception *exception,
                                                 const struct acs_cursor *cursor) {
  struct acs_raised raised = acs_unseal_exception(exception);
  if (!raised.intact)
    return violation(ACS_FORGED_EXCEPTION, cursor, site);
  /* The second phase would stop there as well, but only after running destructors. */
  if (acs_policy_has(ACS_POLICY_STRICT) && cursor->foreign_site != 0)
    return acs_leave_with_violation(ACS_UNINSTRUMENTED_FRAME, cursor->foreign_depth,
                                    cursor->foreign_site);
  raised.handler_sp = sp;
  acs_seal_exception(exception, raised, 0);
  return _URC_HANDLER_FOUND;
}

/* These put the arguments of acs_walk_call in the ABI's order. */
static ACS_REGISTERS_ONLY _Unwind_Reason_Code enter_personality(_Unwind_Exception *exception,
                                                                _Unwind_Personality_Fn personality,
                                                                _Unwind_Action actions,
                                                                uint64_t exception_class,
                                                                _Unwind_Context *context) {
  return personality(1, actions, exception_class, exception, context);
}

static ACS_REGISTERS_ONLY _Unwind_Reason_Code enter_stop(_Unwind_Exception *exception,
                                                         _Unwind_Stop_Fn stop, void *parameter,
                                                         uint64_t exception_class,
                                                         _Unwind_Context *context) {
  return stop(1, (_Unwind_Action)ACS_WALK_FORCED, exception_class, exception, context, parameter);
}

static enum acs_step enter_engine(void *subject, struct acs_cursor *cursor) {
  (void)subject;
  return acs_engine_step(cursor);
}

/* For a personality that does not carry the mark. `searched` is what a second search has said.
 *
 * A C++ personality keeps what it found in the exception's header, where destructors can change
 * it. Searching again just before the catch makes it write that anew. */
static ACS_REGISTERS_ONLY uint64_t ask_personality(WALK, const struct acs_entry *entry,
                                                   uint64_t searched) {
  const struct acs_raised raised = acs_unseal_exception(subject);
  if (!raised.intact)
    return violation(ACS_FORGED_EXCEPTION, cursor, site);
  enum awaited whom = AWAIT_PERSONALITY;
  unsigned actions = purpose;
  if (purpose == ACS_WALK_CLEAN_UP) {
    const bool chosen = sp == raised.handler_sp;
    if (searched != _URC_NO_REASON) {
      if (chosen != (searched == _URC_HANDLER_FOUND))
        return violation(ACS_FORGED_EXCEPTION, cursor, site);
    } else if (acs_is_cxx_class(raised.exception_class) &&
               (chosen || call_site(entry, site).action != 0)) {
      whom = AWAIT_SECOND_SEARCH;
    }
    actions =
        whom == AWAIT_SECOND_SEARCH ? ACS_WALK_SEARCH : purpose | (chosen ? _UA_HANDLER_FRAME : 0U);
  }
  return call(THIS_WALK, whom, (uint64_t)enter_personality, acs_personality_of(entry), actions,
              raised.exception_class);
}

static ACS_REGISTERS_ONLY uint64_t visit_handler(WALK, const struct acs_entry *entry) {
  const struct acs_layout *layout = acs_layout_of(entry);
  if ((layout->flags & ACS_FRAME_HAS_HANDLER) == 0 || acs_personality_of(entry) == 0)
    return scan(THIS_WALK, entry);
  acs_selector *selector = acs_selector_of(acs_personality_of(entry));
  if (selector == NULL)
    return ask_personality(THIS_WALK, entry, _URC_NO_REASON);
  const struct acs_call_site here = call_site(entry, site);
  if (!here.found)
    return ask_personality(THIS_WALK, entry, _URC_NO_REASON);
  if (here.pad == 0 || (here.action == 0 && purpose == ACS_WALK_SEARCH))
    return scan(THIS_WALK, entry);
  if (here.action == 0)
    return acs_walk_land((uint64_t)subject, 0, site, token, sp, here.pad, cursor);
  const struct acs_raised raised = acs_unseal_exception(subject);
  if (!raised.intact)
    return violation(ACS_FORGED_EXCEPTION, cursor, site);
  return call(THIS_WALK, AWAIT_SELECTOR, (uint64_t)selector, raised.cleanup,
              (uint64_t)acs_lsda_of(entry), here.action);
}

static ACS_REGISTERS_ONLY uint64_t ask_stop(WALK) {
  const struct acs_raised raised = acs_unseal_exception(subject);
  if (!raised.intact || raised.stop == 0)
    return violation(ACS_FORGED_EXCEPTION, cursor, site);
  return call(THIS_WALK, AWAIT_STOP, (uint64_t)enter_stop, raised.stop, raised.stop_parameter,
              raised.exception_class);
}

static ACS_REGISTERS_ONLY uint64_t not_stepped(WALK, const struct acs_entry *entry,
                                               enum acs_step status) {
  if (acs_is_planted_return(site, entry))
    return call(THIS_WALK, AWAIT_FOREIGN, (uint64_t)acs_walk_to_end, 0, 0, 0);
  return violation(acs_violation_for(status), cursor, site);
}

static ACS_REGISTERS_ONLY uint64_t step_unusual(WALK, const struct acs_entry *entry) {
  if (acs_has_nonce(acs_layout_of(entry)->link) && purpose != ACS_WALK_SEARCH)
    acs_exits.tokens[acs_exits.count++ % ACS_REMEMBERED_EXITS] = token;
  struct acs_frame frame = {site, token, sp};
  const enum acs_step status = acs_step_table(&frame, entry, cursor);
  if (status == ACS_STEP_NEEDS_DWARF)
    return call(THIS_WALK, AWAIT_DWARF, (uint64_t)enter_engine, (uint64_t)cursor, 0, 0);
  if (status != ACS_STEP_DONE)
    return not_stepped(THIS_WALK, entry, status);
  ++cursor->depth;
  return scan(WALK_AT(frame), NULL);
}

static ACS_REGISTERS_ONLY uint64_t scan(WALK, const struct acs_entry *visited) {
  struct acs_frame frame = {site, token, sp};
  const struct acs_module *recent = &acs_no_module;
  for (const struct acs_entry *entry = visited;; entry = NULL) {
    if (entry == NULL) {
      entry = acs_find_entry_near(frame.site, &recent);
      if (entry == NULL)
        return call(WALK_AT(frame), AWAIT_FOREIGN, (uint64_t)acs_walk_foreign, 0, 0, 0);
      if (purpose == ACS_WALK_FORCED)
        return ask_stop(WALK_AT(frame));
      if (purpose == ACS_WALK_RESUME) {
        if (acs_is_resume_target(subject, frame.site, frame.sp))
          return resume_here(frame.site, frame.token, frame.sp, entry, subject);
      } else if ((acs_layout_of(entry)->flags & ACS_FRAME_HAS_HANDLER) != 0) {
        return visit_handler(WALK_AT(frame), entry);
      }
    }
    if (!acs_is_ordinary(frame, entry) || acs_layout_of(entry)->link > ACS_LINK_WIDE)
      return step_unusual(WALK_AT(frame), entry);
    const enum acs_step status = acs_step_ordinary(&frame, entry, cursor);
    if (acs_unlikely(status != ACS_STEP_DONE))
      return not_stepped(WALK_AT(frame), entry, status);
    ++cursor->depth;
  }
}

static ACS_REGISTERS_ONLY uint64_t after_selector(WALK, const struct acs_entry *entry,
                                                  int64_t filter) {
  if (filter == ACS_SELECT_NOTHING || (filter == 0 && purpose == ACS_WALK_SEARCH))
    return scan(THIS_WALK, entry);
  if (purpose == ACS_WALK_SEARCH)
    return found_handler(site, sp, subject, cursor);
  return acs_walk_land((uint64_t)subject, (uint64_t)filter, site, token, sp,
                       call_site(entry, site).pad, cursor);
}

ACS_INLINE uint64_t after_personality(WALK, const struct acs_entry *entry, uint32_t reason) {
  if (reason == _URC_CONTINUE_UNWIND)
    return scan(THIS_WALK, entry);
  if (reason == _URC_HANDLER_FOUND && purpose == ACS_WALK_SEARCH)
    return found_handler(site, sp, subject, cursor);
  if (reason == _URC_INSTALL_CONTEXT && purpose != ACS_WALK_SEARCH)
    return land_if_allowed(site, token, sp, entry, cursor);
  return failure(purpose);
}

static ACS_REGISTERS_ONLY uint64_t after_dwarf(WALK, const struct acs_entry *entry,
                                               enum acs_step status) {
  struct acs_frame frame = {site, token, sp};
  if (status == ACS_STEP_DONE)
    status = acs_confirm_dwarf_step(&frame, entry, cursor);
  if (status != ACS_STEP_DONE || frame.sp >> 56 != 0)
    return violation(status == ACS_STEP_WILD ? ACS_WILD_FRAME : ACS_BROKEN_LINK, cursor, site);
  ++cursor->depth;
  return scan(WALK_AT(frame), NULL);
}

/* The walk has really met a frame outside the table, so from here it believes what that frame's
 * own return would. */
ACS_INLINE uint64_t after_foreign(unsigned purpose, void *subject, struct acs_cursor *cursor,
                                  uint32_t reason) {
  struct acs_frame frame = acs_assume_frame(cursor);
  frame.sp &= UINT64_MAX >> 8;
  if (reason == _URC_CONTINUE_UNWIND)
    return scan(WALK_AT(frame), NULL);
  if (reason == _URC_HANDLER_FOUND)
    return found_handler(frame.site, frame.sp, subject, cursor);
  if (reason != _URC_INSTALL_CONTEXT)
    return reason;
  const struct acs_cursor *target = purpose == ACS_WALK_RESUME ? subject : cursor;
  return acs_walk_land(target->regs.x[0], target->regs.x[1], frame.site, target->regs.x[ACS_TOKEN],
                       target->regs.x[ACS_SP], target->regs.pc, target);
}

ACS_REGISTERS_ONLY uint64_t acs_walk_continue(uint64_t site, uint64_t token, uint64_t state_and_sp,
                                              void *subject, uint64_t answer,
                                              struct acs_cursor *cursor) {
  const uint64_t sp = state_and_sp & UINT64_MAX >> 8;
  const unsigned purpose = (unsigned)(state_and_sp >> 56) & ACS_WALK_PURPOSE;
  const unsigned whom = (unsigned)(state_and_sp >> 56) - purpose;
  const uint32_t reason = (uint32_t)answer;
  if (whom == AWAIT_FOREIGN)
    return after_foreign(purpose, subject, cursor, reason);
  const struct acs_entry *entry = acs_find_entry(site);
  if (entry == NULL) /* its library was closed meanwhile */
    return failure(purpose);
  if (whom == AWAIT_SELECTOR)
    return after_selector(THIS_WALK, entry, (int64_t)answer);
  if (whom == AWAIT_DWARF)
    return after_dwarf(THIS_WALK, entry, (enum acs_step)reason);
  if (whom == AWAIT_PERSONALITY)
    return after_personality(THIS_WALK, entry, reason);
  if (whom == AWAIT_STOP && reason == _URC_NO_REASON)
    return visit_handler(THIS_WALK, entry);
  if (whom == AWAIT_SECOND_SEARCH &&
      (reason == _URC_HANDLER_FOUND || reason == _URC_CONTINUE_UNWIND))
    return ask_personality(THIS_WALK, entry, reason);
  return failure(purpose);
}

ACS_REGISTERS_ONLY uint64_t acs_walk_begin(void *subject, unsigned purpose, uint64_t unused,
                                           uint64_t site, uint64_t token, uint64_t sp,
                                           struct acs_cursor *cursor) {
  (void)unused;
  acs_start_cursor(cursor, acs_engine_behind(cursor));
  cursor->foreign_site = 0;
  if (purpose == ACS_WALK_CLEAN_UP) {
    const struct acs_raised raised = acs_unseal_exception(subject);
    if (!raised.intact)
      return violation(ACS_FORGED_EXCEPTION, cursor, site);
    if (raised.stop != 0)
      purpose = ACS_WALK_FORCED;
  }
  return scan(THIS_WALK, NULL);
}

void acs_walk_was_forged(void) {
  __acs_violation(ACS_FORGED_UNWINDER_STATE, 0, (uint64_t)__builtin_return_address(0) - 1);
}
