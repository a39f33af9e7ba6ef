/* __frame_state_for, from the unwinder interface of GCC 2, which libgcc_s still exports. */
#include "foreign/fde_search.h"

enum { COLUMNS = 98, SAVED_AT_OFFSET = 1, SAVED_IN_REGISTER = 2 };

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

/* It has room for no other rules than those of a register plus an offset. */
struct frame_state *__frame_state_for(void *pc, struct frame_state *state) {
  struct acs_fde fde;
  struct acs_source source;
  struct acs_rules rules;
  if (!acs_find_fde((uint64_t)pc, &fde, &source) || !acs_read_rules(&fde, (uint64_t)pc, &rules) ||
      rules.cfa_expression != 0)
    return NULL;
  *state = (struct frame_state){.cfa = state->cfa,
                                .cfa_offset = rules.cfa_offset,
                                .cfa_reg = rules.base,
                                .retaddr_column = rules.return_register};
  for (unsigned column = 0; column < COLUMNS; ++column) {
    const unsigned number = acs_register_of_column(column);
    const unsigned rule = number != ACS_REGISTERS ? rules.rule[number] : ACS_RULE_SAME;
    if (rule != ACS_RULE_AT_OFFSET && rule != ACS_RULE_IN_REGISTER)
      continue;
    state->saved[column] = rule == ACS_RULE_AT_OFFSET ? SAVED_AT_OFFSET : SAVED_IN_REGISTER;
    state->reg_or_offset[column] = rules.operand[number];
  }
  return state;
}
