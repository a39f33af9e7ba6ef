/* LLVM's unw_* interface, on the verified step. */
#include "abi/registers.h"
#include "base/refusal.h"
#include "foreign/fde_search.h"
#include "foreign/jit_index.h"
#include "walk/cursor_step.h"
#include "walk/walk.h"

#include <dlfcn.h>
#include <libunwind.h>
#include <string.h>

static struct acs_cursor *cursor_of(unw_cursor_t *cursor) { return (struct acs_cursor *)cursor; }

static void mark_reached(struct acs_cursor *cursor) {
  cursor->reached_site = cursor->site;
  cursor->reached_sp = cursor->regs.x[ACS_SP];
}

/* The cursor's SP is whatever the program says. */
static void doubt_registers(struct acs_cursor *cursor) {
  const uint64_t live = (uint64_t)__builtin_frame_address(0);
  cursor->stack = acs_stack_around(live, live + 8);
  acs_move_stack(&cursor->stack, cursor->regs.x[ACS_SP]);
  cursor->detour_bits = 0;
}

/* `token` and `sp` are those of unw_init_local's caller. */
static __attribute__((noinline)) int start_from(unw_cursor_t *opaque, const unw_context_t *context,
                                                uint64_t token, uint64_t sp) {
  struct acs_cursor *cursor = cursor_of(opaque);
  memcpy(&cursor->regs, context, sizeof cursor->regs);
  cursor->context_seal = cursor->regs.vg;
  /* The caller may have filled the context from a signal's, so its PC is taken as exact. */
  cursor->site = cursor->regs.pc & ~UINT64_C(3);
  acs_start_cursor(cursor);
  doubt_registers(cursor);
  mark_reached(cursor);
  /* The context was filled by hand, or is the caller's own with some registers replaced. */
  if (cursor->regs.x[ACS_TOKEN] == 0 ||
      (cursor->regs.x[ACS_TOKEN] == token && cursor->regs.x[ACS_SP] != sp))
    cursor->flags |= ACS_CURSOR_LACKS_TOKEN;
  int result = UNW_ESUCCESS;
  __asm__("" : "+r"(result)); /* or the caller would know it, and make no tail call */
  return result;
}

ACS_EXPORT ACS_REGISTERS_ONLY int unw_init_local(unw_cursor_t *opaque, unw_context_t *context) {
  uint64_t sp = 0;
  __asm__ volatile("mov %0, sp" : "=r"(sp));
  return start_from(opaque, context, acs_live_token(), sp);
}

/* A crash reporter may know no more than PC, SP, FP and LR. The first link that such a cursor meets
 * cannot be verified, so that frame is stepped by its CFI, which leads to the saved token. Making
 * the frame's own token instead would sign whatever its slots hold. */
static __attribute__((noinline)) enum acs_step step_without_token(struct acs_cursor *cursor) {
  const struct acs_cursor before = *cursor;
  enum acs_step status = acs_step(cursor);
  if (status == ACS_STEP_BROKEN_LINK && acs_find_entry(before.site) != NULL) {
    union acs_foreign foreign;
    *cursor = before;
    acs_describe_frame(cursor, &foreign);
    status = acs_step_described(cursor, &foreign);
    cursor->foreign_floor = 0;
    cursor->flags = (uint8_t)((cursor->flags & ~ACS_CURSOR_LACKS_TOKEN) | ACS_CURSOR_SKIPPED_LINK);
  }
  if (cursor->regs.x[ACS_TOKEN] != before.regs.x[ACS_TOKEN])
    cursor->flags &= (uint8_t)~ACS_CURSOR_LACKS_TOKEN;
  return status;
}

ACS_EXPORT int unw_step(unw_cursor_t *opaque) {
  struct acs_cursor *cursor = cursor_of(opaque);
  cursor->flags &= (uint8_t)~(ACS_CURSOR_AFTER_SIGNAL | ACS_CURSOR_GIVEN_TOKEN);
  const bool lacks_token = (cursor->flags & ACS_CURSOR_LACKS_TOKEN) != 0;
  const enum acs_step status = acs_inspected(
      cursor, acs_unlikely(lacks_token) ? step_without_token(cursor) : acs_step(cursor));
  if (status != ACS_STEP_DONE)
    return acs_is_tampered(status) ? UNW_EBADFRAME : 0;
  mark_reached(cursor);
  if (acs_find_entry(cursor->site) != NULL)
    return 1;
  union acs_foreign foreign;
  acs_describe_frame(cursor, &foreign);
  if (foreign.layout.link == ACS_FOREIGN_WILD) {
    acs_inspected(cursor, ACS_STEP_WILD);
    return UNW_EBADFRAME;
  }
  /* As in LLVM's, a frame without unwind information is reached, but counts as the end. */
  return foreign.layout.link != ACS_FOREIGN_NO_INFO;
}

ACS_EXPORT int unw_is_fpreg(unw_cursor_t *opaque, unw_regnum_t number) {
  (void)opaque;
  return number >= UNW_AARCH64_V0 && number <= UNW_AARCH64_V31;
}

static uint64_t *find_register(unw_cursor_t *opaque, unw_regnum_t number, bool floating) {
  if ((unw_is_fpreg(opaque, number) != 0) != floating)
    return NULL;
  return acs_register_by_dwarf_number(cursor_of(opaque), number);
}

static int get(unw_cursor_t *opaque, unw_regnum_t number, bool floating, void *value) {
  const uint64_t *place = find_register(opaque, number, floating);
  if (place == NULL)
    return UNW_EBADREG;
  memcpy(value, place, sizeof *place);
  return UNW_ESUCCESS;
}

static int set(unw_cursor_t *opaque, unw_regnum_t number, bool floating, const void *value) {
  struct acs_cursor *cursor = cursor_of(opaque);
  uint64_t *place = find_register(opaque, number, floating);
  if (place == NULL)
    return UNW_EBADREG;
  const bool moves = memcmp(place, value, sizeof *place) != 0;
  memcpy(place, value, sizeof *place);
  if (place == &cursor->regs.pc && moves)
    cursor->site = cursor->regs.pc & ~UINT64_C(3);
  if (place == &cursor->regs.x[ACS_SP] || place == &cursor->regs.pc)
    doubt_registers(cursor);
  if (place == &cursor->regs.x[ACS_TOKEN])
    cursor->flags = (uint8_t)((cursor->flags & ~ACS_CURSOR_LACKS_TOKEN) | ACS_CURSOR_GIVEN_TOKEN);
  else if (place == &cursor->regs.x[ACS_SP] && moves &&
           (cursor->flags & ACS_CURSOR_GIVEN_TOKEN) == 0)
    cursor->flags |= ACS_CURSOR_LACKS_TOKEN;
  return UNW_ESUCCESS;
}

ACS_EXPORT int unw_get_reg(unw_cursor_t *opaque, unw_regnum_t number, unw_word_t *value) {
  return get(opaque, number, false, value);
}

ACS_EXPORT int unw_get_fpreg(unw_cursor_t *opaque, unw_regnum_t number, unw_fpreg_t *value) {
  return get(opaque, number, true, value);
}

ACS_EXPORT int unw_set_reg(unw_cursor_t *opaque, unw_regnum_t number, unw_word_t value) {
  return set(opaque, number, false, &value);
}

ACS_EXPORT int unw_set_fpreg(unw_cursor_t *opaque, unw_regnum_t number, unw_fpreg_t value) {
  return set(opaque, number, true, &value);
}

static uint64_t module_base(uint64_t address) {
  struct dl_find_object object;
  return _dl_find_object((void *)address, &object) == 0 ? (uint64_t)object.dlfo_map_start : 0;
}

ACS_EXPORT int unw_get_proc_info(unw_cursor_t *opaque, unw_proc_info_t *info) {
  struct acs_cursor *cursor = cursor_of(opaque);
  struct acs_fde fde;
  struct acs_source source;
  /* Even for a frame in the table, which does not say where the FDE is. */
  if (acs_find_fde(cursor->site, &fde, &source)) {
    *info =
        (unw_proc_info_t){.start_ip = fde.start,
                          .end_ip = fde.end,
                          .lsda = acs_follow_if(fde.lsda_is_indirect, fde.lsda),
                          .handler = acs_follow_if(fde.personality_is_indirect, fde.personality),
                          .unwind_info = (uint64_t)fde.record,
                          .unwind_info_size = (uint32_t)(fde.program_end - fde.record),
                          .extra = module_base(cursor->site)};
    return UNW_ESUCCESS;
  }
  const struct acs_entry *entry = acs_find_entry(cursor->site);
  union acs_foreign foreign;
  if (entry == NULL)
    acs_describe_frame(cursor, &foreign);
  const struct acs_function function =
      entry != NULL ? acs_function_of_entry(entry) : cursor->function;
  *info = (unw_proc_info_t){
      .start_ip = function.start,
      .end_ip = function.end,
      .lsda = function.lsda,
      .handler = function.lsda != 0 && entry != NULL ? acs_personality_of(entry) : 0};
  return function.end != 0 ? UNW_ESUCCESS : UNW_ENOINFO;
}

ACS_EXPORT int unw_get_proc_name(unw_cursor_t *opaque, char *name, size_t capacity,
                                 unw_word_t *offset) {
  const struct acs_cursor *cursor = cursor_of(opaque);
  /* A handler returns to the signal trampoline's first instruction, so the site lies before it. */
  unw_proc_info_t info;
  const bool at_start =
      unw_get_proc_info(opaque, &info) == UNW_ESUCCESS && info.start_ip == cursor->regs.pc;
  Dl_info symbol;
  if (dladdr((void *)(at_start ? info.start_ip : cursor->site), &symbol) == 0 ||
      symbol.dli_sname == NULL)
    return UNW_EUNSPEC;
  if (capacity != 0) {
    const size_t length = strnlen(symbol.dli_sname, capacity - 1);
    memcpy(name, symbol.dli_sname, length);
    name[length] = '\0';
  }
  if (offset != NULL)
    *offset = cursor->regs.pc - (uint64_t)symbol.dli_saddr;
  return UNW_ESUCCESS;
}

ACS_EXPORT int unw_is_signal_frame(unw_cursor_t *opaque) {
  const struct acs_cursor *cursor = cursor_of(opaque);
  return (cursor->depth != 0 && acs_is_interrupted(cursor->reached_site)) ||
         (cursor->flags & ACS_CURSOR_AFTER_SIGNAL) != 0;
}

ACS_EXPORT ACS_REGISTERS_ONLY int unw_resume(unw_cursor_t *opaque) {
  const struct acs_cursor *cursor = cursor_of(opaque);
  if ((cursor->flags & ACS_CURSOR_SKIPPED_LINK) != 0)
    acs_refuse_at(ACS_RESUME_NOT_LIVE, cursor->depth, cursor->site);
  return (int)acs_walk(opaque, ACS_WALK_RESUME);
}

/* In LLVM's, that cache holds the registered frames. */
ACS_EXPORT void unw_iterate_dwarf_unwind_cache(acs_jit_visitor *visit);
void unw_iterate_dwarf_unwind_cache(acs_jit_visitor *visit) { acs_jit_visit(visit); }

/* The count is for the guarded control stack, which this unwinder does not support. */
ACS_EXPORT int unw_resume_with_frames_walked(unw_cursor_t *opaque, unsigned frames);
int unw_resume_with_frames_walked(unw_cursor_t *opaque, unsigned frames) {
  (void)frames;
  return unw_resume(opaque);
}
