/* What LLVM's engine gets in place of some C library functions, so that it can run in a signal
 * handler. The build renames its imports to these. */
#include "foreign/engine.h"

#include <dlfcn.h>
#include <string.h>

/* The engine that is running. A signal handler's walk puts the interrupted one back. */
static ACS_THREAD_LOCAL struct acs_engine *running;

void acs_engine_init(struct acs_engine *engine, const union acs_registers *registers) {
  struct acs_engine *outer = running;
  running = engine;
  __unw_init_local(&engine->opaque, (unw_context_t *)registers);
  running = outer;
}

int acs_engine_run(struct acs_engine *engine) {
  struct acs_engine *outer = running;
  running = engine;
  const int result = __unw_step(&engine->opaque);
  running = outer;
  return result;
}

/* The .eh_frame_hdr that every linker writes. Its pairs count from its start. */
struct linker_index {
  uint32_t version_and_encodings;
  int32_t section;
  uint32_t count;
  struct {
    int32_t code;
    int32_t fde;
  } pairs[];
};
#define LINKER_ENCODINGS 0x3b031b01

static void *index_of_one(uint64_t code, uint64_t fde) {
  static const uint32_t empty_section = 0;
  enum { UDATA4 = 3, UDATA8 = 4 };
  running->index =
      (struct acs_fde_index){{1, UDATA8, UDATA4, UDATA8}, (uint64_t)&empty_section, 1, code, fde};
  return &running->index;
}

/* The engine decodes each pair that its binary search meets in full generality. Handing it just
 * the right one pays for all that we add to its step. */
static void *narrow_index(const struct linker_index *index, uint64_t address) {
  if (index->version_and_encodings != LINKER_ENCODINGS || index->count == 0)
    return (void *)index;
  const int64_t offset = (int64_t)(address - (uint64_t)index);
  uint64_t found = 0;
  for (uint64_t left = index->count; left > 1; left -= left / 2)
    if (index->pairs[found + left / 2].code <= offset)
      found += left / 2;
  return index_of_one((uint64_t)index + (uint64_t)(int64_t)index->pairs[found].code,
                      (uint64_t)index + (uint64_t)(int64_t)index->pairs[found].fde);
}

static int find_object(void *address, struct dl_find_object *object) {
  const struct dl_find_object *known = running->object;
  if (known != NULL) {
    object->dlfo_map_start = known->dlfo_map_start;
    object->dlfo_map_end = known->dlfo_map_end;
    object->dlfo_eh_frame = known->dlfo_eh_frame;
    return 0;
  }
  if (_dl_find_object(address, object) != 0)
    return -1;
  if (object->dlfo_eh_frame != NULL)
    object->dlfo_eh_frame = narrow_index(object->dlfo_eh_frame, (uint64_t)address);
  return 0;
}

/* The look-up also runs the CFI up to the PC, for a value that AArch64 does not have. Asking about
 * the function's first instruction finds the same FDE and runs none. */
static bool look_up_by_start(unw_cursor_t *cursor, uint64_t address) {
  struct acs_engine *engine = running;
  struct dl_find_object object;
  if (find_object((void *)address, &object) != 0 || object.dlfo_eh_frame != &engine->index ||
      engine->index.code > address)
    return false;
  const uint64_t pc = engine->regs.pc;
  engine->regs.pc = engine->index.code;
  engine->object = &object;
  acs_llvm_look_up(cursor, false);
  engine->object = NULL;
  engine->regs.pc = pc;
  return __unw_get_proc_info(cursor, &engine->info) == UNW_ESUCCESS &&
         address < engine->info.end_ip;
}

/* The engine calls this for its first frame and after each step. For a frame in the table the work
 * would be thrown away. */
void acs_engine_look_up(unw_cursor_t *cursor, bool after_step) {
  struct acs_engine *engine = running;
  const uint64_t address = engine->regs.pc - after_step;
  engine->object = NULL;
  engine->skipped_lookup = after_step && acs_find_entry(address) != NULL;
  if (engine->skipped_lookup)
    return;
  if ((after_step && __unw_is_signal_frame(cursor) != 0) || !look_up_by_start(cursor, address)) {
    acs_llvm_look_up(cursor, after_step);
    if (__unw_get_proc_info(cursor, &engine->info) != UNW_ESUCCESS)
      engine->info.unwind_info = 0;
  }
}

void *acs_engine_dlsym(void *handle, const char *name) {
  (void)handle;
  return strcmp(name, "_dl_find_object") == 0 ? (void *)find_object : NULL;
}

/* The engine's second try, under the loader's lock, finds nothing that _dl_find_object missed. */
int acs_engine_iterate_phdr(int (*visit)(struct dl_phdr_info *, size_t, void *), void *argument) {
  (void)visit;
  (void)argument;
  return 0;
}

/* Its only system call probes for a signal trampoline, and foreign.c steps those. */
long acs_engine_syscall(long number, ...) {
  (void)number;
  errno = EFAULT;
  return -1;
}

/* Its tracing switches, which would print from a signal handler. */
char *acs_engine_getenv(const char *name) {
  (void)name;
  return NULL;
}
