/* LLVM's unw_* interface, on the verified step. */
#include "foreign/foreign.h"
#include "walk/walk.h"

#include <dlfcn.h>
#include <string.h>

static struct acs_cursor *cursor_of(unw_cursor_t *cursor) { return (struct acs_cursor *)cursor; }

static void mark_reached(struct acs_cursor *cursor) {
  cursor->reached_site = cursor->site;
  cursor->reached_sp = cursor->regs.x[ACS_SP];
}

ACS_EXPORT int unw_init_local(unw_cursor_t *opaque, unw_context_t *context) {
  struct acs_cursor *cursor = cursor_of(opaque);
  memcpy(&cursor->regs, context, sizeof cursor->regs);
  cursor->context_seal = cursor->regs.return_is_signed;
  cursor->regs.return_is_signed = 0;
  /* The caller may have filled the context from a signal's, so its PC is taken as exact. */
  cursor->site = cursor->regs.pc & ~UINT64_C(3);
  acs_start_cursor(cursor, NULL);
  cursor->readable_end = 0;
  mark_reached(cursor);
  return UNW_ESUCCESS;
}

ACS_EXPORT int unw_step(unw_cursor_t *opaque) {
  struct acs_cursor *cursor = cursor_of(opaque);
  struct acs_engine engine;
  cursor->engine = acs_start_engine(&engine);
  const enum acs_step status = acs_inspect_step(cursor);
  /* As in LLVM's, a frame without unwind information is reached, but counts as the end. */
  const bool is_known =
      status == ACS_STEP_DONE &&
      (acs_find_entry(cursor->site) != NULL || acs_describe_foreign(cursor) != ACS_FOREIGN_NO_INFO);
  cursor->engine = NULL;
  if (status == ACS_STEP_DONE)
    mark_reached(cursor);
  return acs_is_tampered(status) ? UNW_EBADFRAME : is_known;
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
  if (place == &cursor->regs.x[ACS_SP])
    cursor->readable_end = 0;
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

ACS_EXPORT int unw_get_proc_info(unw_cursor_t *opaque, unw_proc_info_t *info) {
  struct acs_cursor *cursor = cursor_of(opaque);
  /* Even for a frame in the table, since only the engine knows where the FDE is. */
  if (acs_engine_describe_address(cursor->site, info))
    return UNW_ESUCCESS;
  struct acs_engine engine;
  struct acs_function function;
  cursor->engine = acs_start_engine(&engine);
  const bool is_known = acs_describe(cursor, &function) && function.end != 0;
  cursor->engine = NULL;
  *info = (unw_proc_info_t){.start_ip = function.start,
                            .end_ip = function.end,
                            .lsda = function.lsda,
                            .handler = function.personality};
  return is_known ? UNW_ESUCCESS : UNW_ENOINFO;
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
  return cursor->depth != 0 && acs_is_interrupted(cursor->reached_site);
}

ACS_EXPORT const char *unw_regname(unw_cursor_t *opaque, unw_regnum_t number) {
  struct acs_engine engine;
  acs_engine_init(&engine, &cursor_of(opaque)->regs);
  return __unw_regname(&engine.opaque, number);
}

ACS_EXPORT const char *unw_strerror(int code) { return __unw_strerror(code); }

ACS_EXPORT ACS_REGISTERS_ONLY int unw_resume(unw_cursor_t *opaque) {
  return (int)acs_walk(opaque, ACS_WALK_RESUME);
}

typedef void cache_visitor(unw_word_t, unw_word_t, unw_word_t, unw_word_t);
ACS_EXPORT void unw_iterate_dwarf_unwind_cache(cache_visitor *visit);
void unw_iterate_dwarf_unwind_cache(cache_visitor *visit) {
  __unw_iterate_dwarf_unwind_cache(visit);
}

/* The count is for the guarded control stack, which this unwinder does not support. */
ACS_EXPORT int unw_resume_with_frames_walked(unw_cursor_t *opaque, unsigned frames);
int unw_resume_with_frames_walked(unw_cursor_t *opaque, unsigned frames) {
  (void)frames;
  return unw_resume(opaque);
}
