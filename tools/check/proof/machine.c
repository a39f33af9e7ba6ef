#include "proof/machine.h"

#include <string.h>

// Each instruction names two sets of opaque values: its results, and those mixed before it.
static acs_value opaque(uint64_t index, bool is_result, unsigned number) {
  return acs_value_of(ACS_VALUE_OPAQUE, (2 * index + is_result) * ACS_VALUE_COUNT + number);
}

static void set_bit(uint64_t *bits, unsigned index, bool value) {
  bits[index / 64] &= ~(UINT64_C(1) << index % 64);
  bits[index / 64] |= (uint64_t)value << index % 64;
}

struct acs_machine acs_machine_for(const struct acs_claims *claims) {
  struct acs_machine machine = {.claims = claims};
  struct acs_terms *terms = &machine.terms;
  const unsigned mode = claims->layout.link;
  if (mode != ACS_LINK_NONE)
    machine.link = acs_apply(terms, mode >= ACS_LINK_WIDE ? ACS_WIDE : ACS_PACIA,
                             ACS_RETURN_ADDRESS, ACS_CALLERS_TOKEN);
  if (mode == ACS_LINK_MASKED)
    machine.link = acs_apply(terms, ACS_EOR, machine.link,
                             acs_apply(terms, ACS_PACIA, ACS_VALUE_ZERO, ACS_CALLERS_TOKEN));
  if (claims->binds_cfa)
    machine.link = acs_apply(terms, ACS_WIDE, acs_below_cfa(0), machine.link);
  for (unsigned slot = 1; slot < sizeof claims->saved_in; slot++)
    if (claims->saved_in[slot] != ACS_NO_REGISTER)
      set_bit(machine.claimed, slot, true);
  return machine;
}

struct acs_state acs_state_on_entry(void) {
  struct acs_state state = {0};
  for (unsigned number = 0; number < ACS_SP; number++)
    state.values[number] = acs_value_of(ACS_VALUE_ENTRY, number);
  state.values[ACS_SP] = acs_below_cfa(0);
  state.values[ACS_XZR] = ACS_VALUE_ZERO;
  return state;
}

struct acs_state acs_state_in_row(struct acs_machine *machine, uint64_t index) {
  const struct acs_layout *layout = &machine->claims->layout;
  const struct acs_row row = machine->claims->rows[index];
  const bool is_linked = row.state & ACS_ROW_LINKED;
  struct acs_state state = acs_state_on_entry();
  if (row.state != 0)
    state.values[ACS_SP] = ACS_VALUE_MIXED;
  if (is_linked || (row.state & ACS_ROW_SAVED)) {
    memcpy(state.filled, machine->claimed, sizeof state.filled);
    state.values[layout->flags & ACS_FRAME_FROM_FP ? ACS_X29 : ACS_SP] =
        layout->flags & ACS_FRAME_DWARF ? ACS_VALUE_MIXED : acs_below_cfa(layout->frame_size);
  }
  if ((row.state & ACS_ROW_BASE_MASK) != ACS_ROW_BASE_DWARF)
    state.values[row.base] = acs_below_cfa(16 * (row.state >> ACS_ROW_FLAG_BITS));
  if (!is_linked)
    return state;
  state.values[ACS_X30] = ACS_VALUE_MIXED;
  state.values[ACS_X28] = machine->link;
  if (layout->link == ACS_LINK_NONCE) {
    state.values[ACS_STORED_NONCE] = opaque(index, false, ACS_STORED_NONCE);
    state.values[ACS_X28] =
        acs_apply(&machine->terms, ACS_WIDE, state.values[ACS_STORED_NONCE], machine->link);
  }
  return state;
}

bool acs_merge(struct acs_state *state, const struct acs_state *other) {
  const struct acs_state before = *state;
  for (unsigned number = 0; number < ACS_VALUE_COUNT; number++)
    if (state->values[number] != other->values[number])
      state->values[number] = ACS_VALUE_MIXED;
  for (unsigned i = 0; i < 4; i++)
    state->filled[i] &= other->filled[i];
  return memcmp(&before, state, sizeof before) != 0;
}

void acs_enter_block(struct acs_state *state, uint64_t index) {
  for (unsigned number = 0; number < ACS_SP; number++)
    if (state->values[number] == ACS_VALUE_MIXED)
      state->values[number] = opaque(index, false, number);
}

static acs_value operand(const struct acs_state *state, unsigned number) {
  return number <= ACS_XZR ? state->values[number] : ACS_VALUE_MIXED;
}

static acs_value add(acs_value value, int64_t addend) {
  if (acs_kind_of(value) == ACS_VALUE_STACK)
    return acs_value_of(ACS_VALUE_STACK, (uint64_t)(acs_payload_of(value) + addend));
  if (value == ACS_VALUE_ZERO && addend >= 0 && addend <= UINT32_MAX)
    return acs_value_of(ACS_VALUE_CONSTANT, (uint64_t)addend);
  return addend == 0 ? value : ACS_VALUE_MIXED;
}

static acs_value add_constant(acs_value value, acs_value constant, int64_t sign) {
  if (acs_kind_of(constant) != ACS_VALUE_CONSTANT)
    return ACS_VALUE_MIXED;
  return add(value, sign * acs_payload_of(constant));
}

acs_value acs_address_of(const struct acs_state *state, const struct acs_instruction *instruction,
                         unsigned which) {
  const acs_value base = operand(state, instruction->base);
  if (acs_kind_of(base) != ACS_VALUE_STACK)
    return ACS_VALUE_MIXED;
  return add(base, instruction->immediate + (int64_t)which * instruction->width);
}

// Two tokens are equal only if they were made from the same words. So an opaque word that gives
// the same token as the return address does is the return address.
static void unify(const struct acs_terms *terms, struct acs_state *state, acs_value a,
                  acs_value b) {
  struct acs_term left;
  struct acs_term right;
  if (acs_match(terms, a, ACS_WIDE, &left) && acs_match(terms, b, ACS_WIDE, &right)) {
    // A CFA that the function has not worked out itself would say nothing about its SP.
    if (left.a != right.a &&
        (acs_kind_of(left.a) == ACS_VALUE_STACK || acs_kind_of(right.a) == ACS_VALUE_STACK))
      return;
    unify(terms, state, left.a, right.a);
    unify(terms, state, left.b, right.b);
    return;
  }
  const bool a_is_opaque = acs_kind_of(a) == ACS_VALUE_OPAQUE;
  if (a_is_opaque == (acs_kind_of(b) == ACS_VALUE_OPAQUE))
    return;
  for (unsigned number = 0; number <= ACS_SP; number++)
    if (state->values[number] == (a_is_opaque ? a : b))
      state->values[number] = a_is_opaque ? b : a;
}

bool acs_assume_equal(const struct acs_machine *machine, struct acs_state *state,
                      const struct acs_instruction *branch) {
  const unsigned tested = branch->registers[0] <= ACS_XZR ? branch->registers[0] : ACS_FLAGS;
  struct acs_term difference;
  if (!acs_match(&machine->terms, state->values[tested], ACS_DIFFERENCE, &difference))
    return true;
  // The first turn of a loop that probes the stack.
  if (acs_kind_of(difference.a) == ACS_VALUE_STACK && acs_kind_of(difference.b) == ACS_VALUE_STACK)
    return difference.a == difference.b;
  unify(&machine->terms, state, difference.a, difference.b);
  return true;
}

// wide(a, b), if the halves are pacga(a, b) and pacga(b, a).
static acs_value join_halves(struct acs_terms *terms, acs_value high, acs_value low) {
  struct acs_term first;
  struct acs_term second;
  if (!acs_match(terms, high, ACS_PACGA, &first) || !acs_match(terms, low, ACS_PACGA, &second) ||
      first.a != second.b || first.b != second.a)
    return ACS_VALUE_MIXED;
  return acs_apply(terms, ACS_WIDE, first.a, first.b);
}

// A forged token or modifier gives an address that faults, so what goes on has the true ones.
static acs_value authenticate(const struct acs_terms *terms, struct acs_state *state,
                              acs_value token, acs_value modifier) {
  struct acs_term unmasked;
  struct acs_term masked;
  struct acs_term mask;
  if (acs_match(terms, token, ACS_EOR, &unmasked)) {
    if (!acs_match(terms, unmasked.b, ACS_PACIA, &mask) || mask.a != ACS_VALUE_ZERO ||
        mask.b != modifier || !acs_match(terms, unmasked.a, ACS_EOR, &masked) ||
        !acs_match(terms, masked.b, ACS_PACIA, &mask) || mask.a != ACS_VALUE_ZERO ||
        mask.b != ACS_CALLERS_TOKEN)
      return ACS_VALUE_MIXED;
    token = masked.a;
  }
  struct acs_term signature;
  if (!acs_match(terms, token, ACS_PACIA, &signature) ||
      (modifier != signature.b && acs_kind_of(modifier) != ACS_VALUE_OPAQUE))
    return ACS_VALUE_MIXED;
  unify(terms, state, modifier, signature.b);
  return signature.a;
}

// The value of the first operand afterwards, or of the flags for a comparison.
static acs_value compute(struct acs_terms *terms, struct acs_state *state,
                         const struct acs_instruction *instruction) {
  const acs_value first = operand(state, instruction->registers[0]);
  const acs_value second = operand(state, instruction->registers[1]);
  const acs_value third = operand(state, instruction->registers[2]);
  struct acs_term partial;
  switch (instruction->operation) {
  case ACS_OP_ADD:
    return add(second, instruction->immediate);
  case ACS_OP_GROW_FRAME:
    return add_constant(second, third, -1);
  case ACS_OP_SHRINK_FRAME:
    return add_constant(second, third, 1);
  case ACS_OP_MOVK_16:
    if (acs_kind_of(first) != ACS_VALUE_CONSTANT)
      return ACS_VALUE_MIXED;
    return add(ACS_VALUE_ZERO, (acs_payload_of(first) & 0xffff) | instruction->immediate << 16);
  case ACS_OP_EOR:
    return acs_apply(terms, ACS_EOR, second, third);
  case ACS_OP_PACGA:
    return acs_apply(terms, ACS_PACGA, second, third);
  case ACS_OP_PACIA:
    return acs_apply(terms, ACS_PACIA, first, second);
  case ACS_OP_AUTIA:
    return authenticate(terms, state, first, second);
  case ACS_OP_ORR_LSR_32:
    return join_halves(terms, second, third);
  case ACS_OP_EOR_LSR_32:
    if (!acs_match(terms, second, ACS_EOR, &partial))
      return ACS_VALUE_MIXED;
    return acs_apply(terms, ACS_DIFFERENCE, partial.a, join_halves(terms, partial.b, third));
  case ACS_OP_COMPARE:
    return acs_apply(terms, ACS_DIFFERENCE, first, second);
  case ACS_OP_TEST_SP:
    return ACS_SP_TESTED;
  case ACS_OP_SET_IF_UNEQUAL:
    return state->values[ACS_FLAGS] == ACS_SP_TESTED ? ACS_SPECULATION_MASK : ACS_VALUE_MIXED;
  case ACS_OP_SELECT:
    return second == ACS_SPECULATION_MASK && third == ACS_VALUE_ZERO ? second : ACS_VALUE_MIXED;
  case ACS_OP_AND:
    return third == ACS_SPECULATION_MASK ? second : ACS_VALUE_MIXED;
  default:
    return ACS_VALUE_MIXED;
  }
}

// The slot that a load or store moves its register `which` through, or 0.
static unsigned slot_of(const struct acs_state *state, const struct acs_instruction *instruction,
                        unsigned which) {
  const int64_t offset = acs_payload_of(acs_address_of(state, instruction, which));
  if (instruction->registers[which] == ACS_NO_REGISTER || offset >= 0 || offset % 8 != 0 ||
      offset / -8 > UINT8_MAX)
    return 0;
  return (unsigned)(offset / -8);
}

// The registers that a load brings back from their slots. Never x28 or x30: nothing that comes
// from memory is believed of those.
static uint32_t restored_by(const struct acs_claims *claims, const struct acs_state *state,
                            const struct acs_instruction *instruction) {
  uint32_t restored = 0;
  for (unsigned which = 0; which < 2 && instruction->operation == ACS_OP_LOAD; which++) {
    const unsigned number = instruction->registers[which];
    if ((number < ACS_X28 || number == ACS_X29) &&
        claims->saved_in[slot_of(state, instruction, which)] == number)
      restored |= UINT32_C(1) << number;
  }
  return restored;
}

// Where the frame cannot be followed, any load from it may be the one from the slot.
static bool reloads_return_address(const struct acs_claims *claims, const struct acs_state *state,
                                   const struct acs_instruction *instruction) {
  const unsigned which = instruction->registers[1] == ACS_X30;
  if (instruction->operation != ACS_OP_LOAD || instruction->registers[which] != ACS_X30)
    return false;
  if (acs_address_of(state, instruction, which) == ACS_VALUE_MIXED)
    return instruction->base == ACS_SP && (claims->layout.flags & ACS_FRAME_DWARF);
  return slot_of(state, instruction, which) == claims->layout.return_slot;
}

static void store(const struct acs_claims *claims, struct acs_state *state,
                  const struct acs_instruction *instruction, unsigned which) {
  const unsigned number = instruction->registers[which];
  const unsigned slot = slot_of(state, instruction, which);
  if (slot == 0)
    return;
  const unsigned claimed = claims->saved_in[slot];
  set_bit(state->filled, slot,
          claimed >= ACS_REGISTER_D0
              ? number == claimed
              : operand(state, number) == acs_value_of(ACS_VALUE_ENTRY, claimed));
  if (slot == claims->layout.nonce_slot)
    state->values[ACS_STORED_NONCE] = operand(state, number);
}

// A callee may keep any register in memory, and only x28 is checked when it comes back. Addresses
// in the frame are kept all the same, as they serve only to compare the table with the code. So is
// the speculation mask: compilers make it anew, unless they know that the call does not return.
static uint32_t lost_in_call(const struct acs_claims *claims, const struct acs_state *state) {
  uint32_t lost = 0;
  for (unsigned number = 0; number < ACS_SP; number++) {
    const bool is_callee_saved = number >= 19 && number < ACS_X30;
    const bool is_mask = number < 19 && state->values[number] == ACS_SPECULATION_MASK;
    if (number != ACS_X28 && !is_mask &&
        !(is_callee_saved && acs_kind_of(state->values[number]) == ACS_VALUE_STACK))
      lost |= UINT32_C(1) << number;
  }
  // Under some conventions the callee pops its arguments.
  if (claims->layout.flags & (ACS_FRAME_FROM_FP | ACS_FRAME_DWARF))
    lost |= UINT32_C(1) << ACS_SP;
  return lost;
}

// A check of the chain must be followed at once by its branch. The test of SP may be scheduled
// further ahead of its use.
static bool loses_flags(const struct acs_state *state, const struct acs_instruction *instruction) {
  if (instruction->operation != ACS_OP_OTHER)
    return instruction->operation == ACS_OP_CALL;
  return instruction->compares || state->values[ACS_FLAGS] != ACS_SP_TESTED;
}

void acs_execute(struct acs_machine *machine, struct acs_state *state,
                 const struct acs_instruction *instruction, uint64_t index) {
  const unsigned operation = instruction->operation;
  const acs_value result = compute(&machine->terms, state, instruction);
  const acs_value new_base = add(operand(state, instruction->base), instruction->writeback);
  const uint32_t restored = restored_by(machine->claims, state, instruction);
  const bool reloads_return = reloads_return_address(machine->claims, state, instruction);
  for (unsigned which = 0; which < 2 && operation == ACS_OP_STORE; which++)
    store(machine->claims, state, instruction, which);

  uint32_t writes =
      operation == ACS_OP_CALL ? lost_in_call(machine->claims, state) : instruction->writes;
  for (; writes != 0; writes &= writes - 1) {
    const unsigned number = (unsigned)__builtin_ctz(writes);
    const acs_value known =
        number == instruction->base && instruction->writeback != 0 ? new_base : result;
    state->values[number] = known != ACS_VALUE_MIXED ? known : opaque(index, true, number);
    if (restored >> number & 1)
      state->values[number] = acs_value_of(ACS_VALUE_ENTRY, number);
  }
  if (reloads_return)
    state->values[ACS_RELOADED_RETURN] = state->values[ACS_X30];
  if (operation == ACS_OP_COMPARE || operation == ACS_OP_TEST_SP)
    state->values[ACS_FLAGS] = result;
  else if (loses_flags(state, instruction))
    state->values[ACS_FLAGS] = ACS_VALUE_MIXED;
}

bool acs_is_linked(const struct acs_machine *machine, const struct acs_state *state) {
  const struct acs_layout *layout = &machine->claims->layout;
  const acs_value token = state->values[ACS_X28];
  if (layout->link == ACS_LINK_NONE)
    return false;
  // The runtime's own frames hold the plain link while their nonce changes.
  if (token == machine->link)
    return layout->link != ACS_LINK_NONCE || (layout->flags & ACS_FRAME_HANDWRITTEN);
  struct acs_term outer;
  return layout->link == ACS_LINK_NONCE && acs_match(&machine->terms, token, ACS_WIDE, &outer) &&
         outer.b == machine->link;
}
