#include "foreign/engine.h"

#include "foreign/frame_rules.h"

static void stand_on(struct acs_engine *engine, const struct acs_cursor *cursor) {
  engine->site = cursor->site;
  engine->sp = cursor->regs.x[ACS_SP];
}

const unw_proc_info_t *acs_engine_describe(struct acs_cursor *cursor) {
  struct acs_engine *engine = cursor->engine;
  if (!acs_engine_stands_on(cursor)) {
    const uint64_t pc = cursor->regs.pc;
    cursor->regs.pc = acs_engine_pc(cursor->site);
    cursor->regs.return_is_signed = 0;
    acs_engine_init(engine, &cursor->regs);
    if (engine->regs.pc != cursor->regs.pc || engine->regs.d[15] != cursor->regs.d[15])
      acs_fatal("this LLVM's libunwind lays its cursor out in an unknown way");
    cursor->regs.pc = pc;
    stand_on(engine, cursor);
  }
  return engine->info.unwind_info != 0 ? &engine->info : NULL;
}

bool acs_engine_describe_address(uint64_t address, unw_proc_info_t *info) {
  struct acs_engine engine;
  struct acs_cursor cursor = {.site = address & ~UINT64_C(3), .engine = acs_start_engine(&engine)};
  const unw_proc_info_t *found = acs_engine_describe(&cursor);
  *info = found != NULL ? *found : (unw_proc_info_t){0};
  return found != NULL;
}

/* The engine reads wherever the CFI points. A frame pointer that cannot be read is replaced by
 * one into this, since only the CFI knows whether x29 is a frame pointer at all. */
static const uint64_t decoy_frame[512] = {0};
#define BELOW_FRAME_RECORD 512
#define DECOY_FP ((uint64_t)decoy_frame + BELOW_FRAME_RECORD)

/* Unless the walk knows already, one probe for each page. */
static bool span_is_readable(const struct acs_cursor *cursor, uint64_t low, uint64_t high) {
  const uint64_t known = cursor->regs.x[ACS_SP] & ~(uint64_t)(ACS_PAGE - 1);
  for (uint64_t page = low & ~(uint64_t)(ACS_PAGE - 1); page < high; page += ACS_PAGE)
    if ((page < known || page >= cursor->readable_end) && !acs_is_readable(page | 8))
      return false;
  return low < high;
}

/* Next to the end of a mapping, or after a stack overflow, only the slots themselves can tell. */
static __attribute__((noinline, cold)) bool slots_are_readable(const struct acs_cursor *cursor,
                                                               const unw_proc_info_t *info) {
  struct acs_rules rules;
  /* Rules that need more than SP and x29 are those of hand-written trampolines. */
  if (!acs_find_rules(acs_engine_pc(cursor->site), info, &rules))
    return acs_is_readable(cursor->regs.x[ACS_SP]);
  const uint64_t cfa = cursor->regs.x[rules.base] + rules.cfa_offset;
  for (size_t number = 0; number < sizeof rules.slots / sizeof rules.slots[0]; ++number) {
    const uint64_t slot = cfa + (uint64_t)(int64_t)rules.slots[number];
    if (slot != cfa && !(acs_is_readable(slot) && acs_is_readable(slot + 7)))
      return false;
  }
  return true;
}

enum reach { REACH_SAFE, REACH_SAFE_WITH_DECOY, REACH_WILD };

static enum reach check_reach(struct acs_cursor *cursor, const unw_proc_info_t *info) {
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const uint64_t fp = cursor->regs.x[ACS_FP];
  const uint64_t size = acs_largest_frame(info);
  acs_doubt_stack(cursor, sp);
  if (size <= sizeof decoy_frame - BELOW_FRAME_RECORD && acs_stack_holds(cursor, sp, sp + size)) {
    if (span_is_readable(cursor, fp - BELOW_FRAME_RECORD, fp + size))
      return REACH_SAFE;
    if (!acs_is_readable(fp))
      return REACH_SAFE_WITH_DECOY;
  } else if (span_is_readable(cursor, sp, sp + size) &&
             span_is_readable(cursor, fp - BELOW_FRAME_RECORD, fp + size)) {
    return REACH_SAFE;
  }
  return slots_are_readable(cursor, info) ? REACH_SAFE : REACH_WILD;
}

static uint64_t distance_between(uint64_t a, uint64_t b) { return a > b ? a - b : b - a; }

enum acs_step acs_engine_step(struct acs_cursor *cursor) {
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const uint64_t fp = cursor->regs.x[ACS_FP];
  struct acs_engine *engine = cursor->engine;
  const unw_proc_info_t *info = acs_engine_describe(cursor);
  if (info == NULL)
    return ACS_STEP_NO_INFO;
  const enum reach reach = check_reach(cursor, info);
  if (reach == REACH_WILD)
    return ACS_STEP_WILD;
  const bool decoyed = reach == REACH_SAFE_WITH_DECOY;

  union acs_registers *next = &engine->regs;
  const uint64_t pc = next->pc;
  next->x[ACS_FP] = decoyed ? DECOY_FP : fp;
  engine->sp = 0;
  /* It also returns "the end" after a good step to a frame that it cannot look up. */
  if (acs_engine_run(engine) < 0 || (next->pc == pc && next->x[ACS_SP] == sp))
    return ACS_STEP_NO_INFO;

  const uint64_t next_sp = next->x[ACS_SP];
  if (decoyed && distance_between(next_sp, DECOY_FP) < distance_between(next_sp, sp))
    return ACS_STEP_WILD;
  if (next->x[ACS_FP] == DECOY_FP)
    next->x[ACS_FP] = fp;
  if (next->pc == 0)
    return ACS_STEP_END;
  if (next->pc % 4 != 0 || !acs_makes_progress(cursor, sp, next_sp))
    return ACS_STEP_WILD;

  cursor->regs = *next;
  if (next_sp < sp)
    cursor->readable_end = 0;
  if (__unw_is_signal_frame(&engine->opaque) != 0) {
    cursor->site = next->pc;
    return ACS_STEP_DONE;
  }
  cursor->site = next->pc - 1;
  if (!engine->skipped_lookup)
    stand_on(engine, cursor);
  return ACS_STEP_DONE;
}
