/* The functions that only LLVM's libunwind has. */
#include "jit.h"
#include "probe.h"

#include <libunwind.h>

void __unw_add_dynamic_fde(unw_word_t fde);
void __unw_remove_dynamic_fde(unw_word_t fde);
void __unw_add_dynamic_eh_frame_section(unw_word_t section);
void __unw_remove_dynamic_eh_frame_section(unw_word_t section);
void unw_iterate_dwarf_unwind_cache(void (*visit)(unw_word_t, unw_word_t, unw_word_t, unw_word_t));
int unw_resume_with_frames_walked(unw_cursor_t *cursor, unsigned frames);
int main(void);

#define START_CURSOR(cursor)                                                                       \
  unw_context_t context;                                                                           \
  unw_cursor_t cursor;                                                                             \
  SHOW(unw_getcontext(&context));                                                                  \
  SHOW(unw_init_local(&(cursor), &context))

static unw_word_t get(unw_cursor_t *cursor, int number) {
  unw_word_t value = 0;
  unw_get_reg(cursor, number, &value);
  return value;
}

/* Returns where the frame's function starts. */
static uintptr_t describe(unw_cursor_t *cursor) {
  unw_proc_info_t info = {0};
  const int known = unw_get_proc_info(cursor, &info);
  char name[32] = "";
  unw_word_t offset = 0;
  const int named = unw_get_proc_name(cursor, name, sizeof name, &offset);
  const unw_word_t ip = get(cursor, UNW_REG_IP);
  printf("'%s' %d: info %d, signal %d, holds IP %d, offset %d, LSDA %d, handler %d, FDE %d, "
         "gp %lu, flags %lu\n",
         name, named, known, unw_is_signal_frame(cursor), info.start_ip <= ip && ip <= info.end_ip,
         named != 0 || offset == ip - info.start_ip, info.lsda != 0, info.handler != 0,
         info.unwind_info != 0 && info.unwind_info_size != 0, info.gp, info.flags);
  return info.start_ip;
}

FRAME void walks(const void *unused) {
  (void)unused;
  START_CURSOR(cursor);
  while (describe(&cursor) != (uintptr_t)main && unw_step(&cursor) > 0)
    continue;
  int result = 1;
  while (result > 0)
    result = unw_step(&cursor);
  SHOW(result);
  SHOW(unw_step(&cursor));
}

FRAME void handles(int signal) {
  (void)signal;
  walks(NULL);
  NO_TAIL_CALL();
}

FRAME void probe_registers(void) {
  START_CURSOR(cursor);
  SHOW(unw_step(&cursor));
  SHOW(get(&cursor, UNW_REG_IP) == (uintptr_t)__builtin_return_address(0));
  SHOW(get(&cursor, UNW_AARCH64_FP) == *(uintptr_t *)__builtin_frame_address(0));
  SHOW(get(&cursor, UNW_REG_SP) == get(&cursor, UNW_AARCH64_SP));
  SHOW(get(&cursor, UNW_REG_IP) == get(&cursor, UNW_AARCH64_PC));

  for (int number = -3; number < 100; ++number) {
    unw_cursor_t copy = cursor;
    unw_word_t word = 0;
    unw_fpreg_t real = 0;
    const int is_real = unw_is_fpreg(&copy, number);
    printf("%d %s: float %d", number, unw_regname(&copy, number), is_real);
    printf(", set %d", unw_set_fpreg(&copy, number, 2.5));
    printf(", get %d", unw_get_fpreg(&copy, number, &real));
    if (!is_real) {
      printf("; set %d", unw_set_reg(&copy, number, 64));
      printf(", get %d", unw_get_reg(&copy, number, &word));
    }
    printf("; %lu %g\n", word, real);
  }

  char name[3];
  unw_word_t offset = 0;
  SHOW(unw_get_proc_name(&cursor, name, sizeof name, &offset));
  puts(name);
  unw_set_reg(&cursor, UNW_REG_IP, (uintptr_t)walks + 8);
  SHOW(describe(&cursor) == (uintptr_t)walks);
  unw_set_reg(&cursor, UNW_REG_IP, (uintptr_t)&unw_local_addr_space);
  unw_proc_info_t info;
  SHOW(unw_get_proc_info(&cursor, &info));
}

FRAME long returns_by_resuming(int counts_frames) {
  START_CURSOR(cursor);
  unw_step(&cursor);
  unw_set_reg(&cursor, UNW_AARCH64_X0, 77);
  if (counts_frames)
    return unw_resume_with_frames_walked(&cursor, 1);
  return unw_resume(&cursor) + counts_frames;
}

static struct jit jit;
static void show_if_jit(unw_word_t start, unw_word_t end, unw_word_t fde, unw_word_t owner) {
  (void)owner;
  if (start == (uintptr_t)jit.call)
    printf("cached: %lu bytes, own FDE %d\n", end - start, fde == (uintptr_t)jit.fde);
}

static void probe_dynamic(void (*add)(unw_word_t), void (*remove)(unw_word_t), void *record) {
  add((uintptr_t)record);
  unw_iterate_dwarf_unwind_cache(show_if_jit);
  jit.call(NULL, walks);
  remove((uintptr_t)record);
  unw_iterate_dwarf_unwind_cache(show_if_jit);
  jit.call(NULL, walks);
  NO_TAIL_CALL();
}

int main(void) {
  walks(NULL);
  handle_signal_now(handles);
  probe_registers();
  SHOW(returns_by_resuming(0));
  SHOW(returns_by_resuming(1));
  for (int code = UNW_EUNSPEC; code >= UNW_ENOINFO - 1; --code)
    puts(unw_strerror(code));
  SHOW(unw_local_addr_space != NULL);
  jit = make_jit();
  probe_dynamic(__unw_add_dynamic_fde, __unw_remove_dynamic_fde, jit.fde);
  probe_dynamic(__unw_add_dynamic_eh_frame_section, __unw_remove_dynamic_eh_frame_section,
                jit.section);
  return 0;
}
