/* The functions that only libgcc has, or that LLVM's libunwind only aborts in. */
#include "jit.h"
#include "probe.h"

#include <unwind.h>

/* Under names of our own, since the compilers' headers disagree about them. */
void register_frame(const void *) __asm__("__register_frame");
void register_table(const void *) __asm__("__register_frame_table");
void register_info(const void *, void *) __asm__("__register_frame_info");
void register_info_table(const void *, void *) __asm__("__register_frame_info_table");
void register_bases(const void *, void *, void *, void *) __asm__("__register_frame_info_bases");
void register_table_bases(const void *, void *, void *,
                          void *) __asm__("__register_frame_info_table_bases");
void deregister_frame(const void *) __asm__("__deregister_frame");
void *deregister_info(const void *) __asm__("__deregister_frame_info");
void *deregister_bases(const void *) __asm__("__deregister_frame_info_bases");
int c_personality(int, int, uint64_t, void *, void *) __asm__("__gcc_personality_v0");
void *frame_state_for(void *, void *) __asm__("__frame_state_for");

static struct jit jits[2];

static void show_known(const char *when) {
  printf("%s:", when);
  for (int index = 0; index < 2; ++index)
    printf(" %d", _Unwind_FindEnclosingFunction((char *)jits[index].call + 8) != NULL);
  puts("");
}
#define THEN_SHOW_KNOWN(call) ((call), show_known(#call))

static void probe_registration(void) {
  jits[0] = make_jit();
  jits[1] = make_jit();
  const void *first = jits[0].section;
  const void *second = jits[1].section;
  const void *table[] = {first, second, NULL};
  const uint32_t empty = 0;
  /* Six words each. One more shows whether the unwinder keeps to that. */
  void *storage[2][7] = {0};

  THEN_SHOW_KNOWN(register_frame(first));
  THEN_SHOW_KNOWN(deregister_frame(first));
  THEN_SHOW_KNOWN(register_frame(&empty));
  THEN_SHOW_KNOWN(deregister_frame(&empty));
  THEN_SHOW_KNOWN(register_info(first, storage[0]));
  THEN_SHOW_KNOWN(register_bases(second, storage[1], NULL, NULL));
  THEN_SHOW_KNOWN(SHOW(deregister_info(first) == storage[0]));
  THEN_SHOW_KNOWN(SHOW(deregister_bases(second) == storage[1]));
  THEN_SHOW_KNOWN(SHOW(deregister_info(&empty) == NULL));
  THEN_SHOW_KNOWN(register_info_table(table, storage[0]));
  /* libgcc may no longer find a table that it has searched, so that one stays registered. */
  jits[0] = make_jit();
  jits[1] = make_jit();
  const void *other_table[] = {jits[0].section, NULL};
  register_table_bases(other_table, storage[1], NULL, NULL);
  THEN_SHOW_KNOWN(SHOW(deregister_info(other_table) == storage[1]));
  THEN_SHOW_KNOWN(register_table(other_table));
  SHOW(storage[0][6] == NULL && storage[1][6] == NULL);
}

static _Unwind_Reason_Code probe_context(struct _Unwind_Context *context, void *unused) {
  (void)unused;
  SHOW(_Unwind_GetDataRelBase(context));
  SHOW(_Unwind_GetTextRelBase(context));
  SHOW(c_personality(2, _UA_SEARCH_PHASE, 0, NULL, context));
  SHOW(c_personality(1, _UA_SEARCH_PHASE, 0, NULL, context));
  SHOW(c_personality(1, _UA_CLEANUP_PHASE, 0, NULL, context));
  return _URC_NORMAL_STOP;
}

/* The result has GCC 2's layout. */
static void probe_frame_state(void) {
  enum { COLUMNS = 98 };
  struct {
    void *cfa, *lsda;
    long cfa_offset, arguments_size, offsets[COLUMNS];
    unsigned short cfa_register, return_register;
    char how[COLUMNS];
  } state = {0};
  SHOW(frame_state_for(&state, &state) == NULL);
  const struct jit jit = make_jit();
  register_frame(jit.section);
  SHOW(frame_state_for((char *)jit.call + 24, &state) == &state);
  printf("CFA is r%d + %ld, return address in r%d\n", state.cfa_register, state.cfa_offset,
         state.return_register);
  for (int number = 0; number < COLUMNS; ++number)
    if (state.how[number] != 0)
      printf("r%d: rule %d, offset %ld\n", number, state.how[number], state.offsets[number]);
}

int main(void) {
  (void)_Unwind_Backtrace(probe_context, NULL);
  probe_frame_state();
  probe_registration(); /* last, as it leaves tables on the stack registered */
  return 0;
}
