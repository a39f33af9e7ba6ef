/* __frame_state_for, from the unwinder interface of GCC 2, which libgcc_s still exports. */
#include "foreign/frame_rules.h"

enum { COLUMNS = 98, UNSAVED = 0, SAVED_AT_OFFSET = 1 };

struct frame_state {
  void *cfa;
  void *eh_ptr;
  long cfa_offset;
  long args_size;
  long reg_or_offset[COLUMNS];
  unsigned short cfa_reg;
  unsigned short retaddr_column;
  char saved[COLUMNS];
};

ACS_EXPORT struct frame_state *__frame_state_for(void *pc, struct frame_state *state);

struct frame_state *__frame_state_for(void *pc, struct frame_state *state) {
  unw_proc_info_t info;
  struct acs_rules rules;
  if (!acs_engine_describe_address((uint64_t)pc, &info) ||
      !acs_find_rules(acs_engine_pc((uint64_t)pc & ~UINT64_C(3)), &info, &rules))
    return NULL;
  *state = (struct frame_state){.cfa = state->cfa,
                                .cfa_offset = (long)rules.cfa_offset,
                                .cfa_reg = (unsigned short)rules.base,
                                .retaddr_column = ACS_LR};
  for (size_t column = 0; column < sizeof rules.slots / sizeof rules.slots[0]; ++column) {
    state->saved[column] = rules.slots[column] != 0 ? SAVED_AT_OFFSET : UNSAVED;
    state->reg_or_offset[column] = rules.slots[column];
  }
  return state;
}
