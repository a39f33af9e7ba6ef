// Runs instructions on symbolic values. Memory is the adversary's: every load gives an opaque
// value, which becomes the return address or the caller's token only by passing a check.
#ifndef ACS_CHECK_MACHINE_H
#define ACS_CHECK_MACHINE_H

#include "proof/claims.h"
#include "proof/instruction.h"
#include "proof/value.h"

// Kept beside the registers.
enum {
  ACS_FLAGS = ACS_XZR + 1, // a difference, after a comparison
  ACS_STORED_NONCE,        // what was last stored in the nonce's slot
  ACS_RELOADED_RETURN,     // what was last loaded from the return address's slot
  ACS_VALUE_COUNT
};

#define ACS_RETURN_ADDRESS acs_value_of(ACS_VALUE_ENTRY, ACS_X30)
#define ACS_CALLERS_TOKEN acs_value_of(ACS_VALUE_ENTRY, ACS_X28)

struct acs_state {
  acs_value values[ACS_VALUE_COUNT];
  uint64_t filled[4]; // the slots that were given the register that the table says they hold
};

// What is fixed for one function.
struct acs_machine {
  const struct acs_claims *claims;
  struct acs_terms terms;
  acs_value link;      // the token that the table's mode makes, before any nonce
  uint64_t claimed[4]; // the slots that hold a register
};

// The caller frees `terms`.
struct acs_machine acs_machine_for(const struct acs_claims *claims);
struct acs_state acs_state_on_entry(void);

// What the table claims of the instruction at `index`.
struct acs_state acs_state_in_row(struct acs_machine *machine, uint64_t index);

// Keeps in `state` what `other` agrees with, and returns whether that changed it.
bool acs_merge(struct acs_state *state, const struct acs_state *other);

// Makes each mixed value opaque, so that its copies can be followed. `index` is the instruction's.
void acs_enter_block(struct acs_state *state, uint64_t index);

// Does everything but branch.
void acs_execute(struct acs_machine *machine, struct acs_state *state,
                 const struct acs_instruction *instruction, uint64_t index);

// Learns what it can from a branch on equality having found it. Returns false if it cannot have.
bool acs_assume_equal(const struct acs_machine *machine, struct acs_state *state,
                      const struct acs_instruction *branch);

// Whether x28 holds this frame's token.
bool acs_is_linked(const struct acs_machine *machine, const struct acs_state *state);

// Where a load or store moves its register `which`, or ACS_VALUE_MIXED if not in the frame.
acs_value acs_address_of(const struct acs_state *state, const struct acs_instruction *instruction,
                         unsigned which);

static inline bool acs_links_late(const struct acs_machine *machine) {
  return (machine->claims->layout.flags & ACS_FRAME_LINKS_LATE) != 0;
}

static inline acs_value acs_below_cfa(uint64_t distance) {
  return acs_value_of(ACS_VALUE_STACK, -distance);
}

#endif
