#include "engine.h"

/* The engine looks up the PC that it is given, and applies the rows that begin before it. Neither
 * value below is 3 modulo 4, which lets engine_imports.c tell our look-ups from the engine's own.
 */
static uint64_t engine_pc(uint64_t site) { return acs_is_interrupted(site) ? site + 1 : site - 1; }

static void position(struct acs_engine *engine, struct acs_cursor *cursor) {
  if (engine->sp != 0 && engine->sp == cursor->regs.x[ACS_SP] && engine->site == cursor->site)
    return;
  const uint64_t pc = cursor->regs.pc;
  cursor->regs.pc = engine_pc(cursor->site);
  cursor->regs.return_is_signed = 0;
  __unw_init_local(&engine->opaque, (unw_context_t *)&cursor->regs);
  if (engine->regs.pc != cursor->regs.pc || engine->regs.d[15] != cursor->regs.d[15])
    acs_fatal("this LLVM's libunwind lays its cursor out in an unknown way");
  cursor->regs.pc = pc;
  engine->site = cursor->site;
  engine->sp = cursor->regs.x[ACS_SP];
}

static struct acs_engine *positioned_engine(struct acs_cursor *cursor, struct acs_engine *spare) {
  struct acs_engine *engine = cursor->engine != NULL ? cursor->engine : acs_start_engine(spare);
  position(engine, cursor);
  return engine;
}

static bool describe(struct acs_engine *engine, unw_proc_info_t *info) {
  return __unw_get_proc_info(&engine->opaque, info) == UNW_ESUCCESS && info->unwind_info != 0;
}

bool acs_engine_describe(struct acs_cursor *cursor, unw_proc_info_t *info) {
  struct acs_engine spare;
  return describe(positioned_engine(cursor, &spare), info);
}

bool acs_engine_describe_address(uint64_t address, unw_proc_info_t *info) {
  struct acs_cursor cursor = {.site = address & ~UINT64_C(3)};
  return acs_engine_describe(&cursor, info);
}

/* The engine reads wherever the CFI points. A frame pointer that cannot be read is replaced by
 * the middle of this, since only the CFI knows whether x29 is a frame pointer at all. */
static const uint64_t decoy_frame[512] = {0};
#define DECOY_FP ((uint64_t)&decoy_frame[128])

/* After a stack overflow SP lies below the stack, by no more than a frame. */
#define LARGEST_OVERFLOW (1U << 20)

static bool stack_is_near(struct acs_cursor *cursor, uint64_t sp) {
  const uint64_t reach = acs_is_interrupted(cursor->site) ? LARGEST_OVERFLOW : 0;
  for (uint64_t distance = 0; distance <= reach; distance += ACS_PAGE)
    if (acs_stack_holds(cursor, sp + distance, sp + distance + 1))
      return true;
  return false;
}

static bool frame_record_is_readable(const struct acs_cursor *cursor, uint64_t sp, uint64_t fp) {
  if (fp >= sp && fp < cursor->readable_end && cursor->readable_end - fp >= 16)
    return true;
  return acs_is_readable(fp) && acs_is_readable(fp + 15);
}

static uint64_t distance_between(uint64_t a, uint64_t b) { return a > b ? a - b : b - a; }

enum acs_step acs_engine_step(struct acs_cursor *cursor) {
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const uint64_t fp = cursor->regs.x[ACS_FP];
  acs_doubt_stack(cursor);
  if (!stack_is_near(cursor, sp))
    return ACS_STEP_WILD;
  const bool decoyed = !frame_record_is_readable(cursor, sp, fp);

  struct acs_engine spare;
  struct acs_engine *engine = positioned_engine(cursor, &spare);
  union acs_registers *next = &engine->regs;
  const uint64_t pc = next->pc;
  next->x[ACS_FP] = decoyed ? DECOY_FP : fp;
  engine->sp = 0;
  /* It also returns "the end" after a good step to a frame that it cannot look up. */
  if (__unw_step(&engine->opaque) < 0 || (next->pc == pc && next->x[ACS_SP] == sp))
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
  if (acs_find_entry(cursor->site) == NULL) {
    engine->site = cursor->site;
    engine->sp = next_sp;
  }
  return ACS_STEP_DONE;
}
