// What must hold at each instruction of a listed function.
#ifndef ACS_CHECK_RULES_H
#define ACS_CHECK_RULES_H

#include "proof/machine.h"

// One instruction on some path, and the state before it.
struct acs_step {
  const struct acs_machine *machine;
  const struct acs_state *state;
  const struct acs_instruction *instruction;
  uint64_t index;
  struct acs_flaws *flaws;
};

// The table's row describes the state.
void acs_check_row(const struct acs_step *step);

// A call is made with the frame linked, and as the layout describes it.
void acs_check_call(const struct acs_step *step);

// Control leaves the function with the true return address and the caller's true token.
void acs_check_exit(const struct acs_step *step);

// Whether x28, which the instruction writes, holds a link or a popped one in the state `after`.
bool acs_check_chain_write(const struct acs_step *step, const struct acs_state *after);

#endif
