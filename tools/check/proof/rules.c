#include "proof/rules.h"

static void require(const struct acs_step *step, bool holds, enum acs_flaw flaw) {
  if (!holds)
    acs_note_flaw(step->flaws, flaw, 4 * step->index);
}

// A value that could not be followed contradicts nothing.
static bool may_be_below_cfa(acs_value value, uint64_t distance) {
  return acs_kind_of(value) != ACS_VALUE_STACK || value == acs_below_cfa(distance);
}

static void check_slots(const struct acs_step *step, bool is_linked) {
  uint64_t missing[4];
  for (unsigned i = 0; i < 4; i++)
    missing[i] = step->machine->claimed[i] & ~step->state->filled[i];
  const struct acs_layout *layout = &step->machine->claims->layout;
  if (!is_linked && acs_links_late(step->machine))
    missing[layout->link_slot / 64] &= ~(UINT64_C(1) << layout->link_slot % 64);
  require(step, (missing[0] | missing[1] | missing[2] | missing[3]) == 0, ACS_FLAW_WRONG_SLOT);
}

// Outside a late link x30 is the return address, or has just been reloaded and awaits the check.
static void check_return_register(const struct acs_step *step) {
  const acs_value *values = step->state->values;
  require(step,
          values[ACS_X30] == ACS_RETURN_ADDRESS || (values[ACS_X28] != ACS_CALLERS_TOKEN &&
                                                    values[ACS_X30] == values[ACS_RELOADED_RETURN]),
          ACS_FLAW_WRONG_ROW);
}

static void check_mask_is_gone(const struct acs_step *step, const struct acs_state *state) {
  struct acs_term mask;
  for (unsigned number = 0; number < ACS_SP; number++)
    require(step,
            !acs_match(&step->machine->terms, state->values[number], ACS_PACIA, &mask) ||
                mask.a != ACS_VALUE_ZERO,
            ACS_FLAW_MASK_KEPT);
}

void acs_check_row(const struct acs_step *step) {
  const struct acs_row row = step->machine->claims->rows[step->index];
  const bool is_linked = acs_is_linked(step->machine, step->state);
  require(step, is_linked == ((row.state & ACS_ROW_LINKED) != 0), ACS_FLAW_WRONG_ROW);
  if ((row.state & ACS_ROW_BASE_MASK) != ACS_ROW_BASE_DWARF)
    require(step,
            may_be_below_cfa(step->state->values[row.base], 16 * (row.state >> ACS_ROW_FLAG_BITS)),
            ACS_FLAW_WRONG_ROW);
  if (is_linked || (row.state & ACS_ROW_SAVED))
    check_slots(step, is_linked);
  if (!is_linked && !row.return_in_slot && acs_links_late(step->machine))
    check_return_register(step);
}

void acs_check_call(const struct acs_step *step) {
  const struct acs_layout *layout = &step->machine->claims->layout;
  const acs_value *values = step->state->values;
  if (!acs_is_linked(step->machine, step->state)) {
    require(step, false, ACS_FLAW_UNLINKED_CALL);
    return;
  }
  const unsigned base = layout->flags & ACS_FRAME_FROM_FP ? ACS_X29 : ACS_SP;
  require(step,
          (layout->flags & ACS_FRAME_DWARF) || values[base] == acs_below_cfa(layout->frame_size),
          ACS_FLAW_WRONG_FRAME_SIZE);
  struct acs_term token;
  if (values[ACS_X28] != step->machine->link &&
      acs_match(&step->machine->terms, values[ACS_X28], ACS_WIDE, &token))
    require(step, token.a == values[ACS_STORED_NONCE], ACS_FLAW_WRONG_SLOT);
}

void acs_check_exit(const struct acs_step *step) {
  const acs_value *values = step->state->values;
  // After a tail call, it is the callee that returns, to x30.
  const unsigned through =
      step->instruction->operation == ACS_OP_RETURN ? step->instruction->registers[0] : ACS_X30;
  require(step,
          through < ACS_SP && values[through] == ACS_RETURN_ADDRESS &&
              values[ACS_X28] == ACS_CALLERS_TOKEN,
          ACS_FLAW_UNVERIFIED_EXIT);
  // A return leaves none of the frame behind. It may pop arguments too.
  require(step,
          step->instruction->operation != ACS_OP_RETURN ||
              acs_kind_of(values[ACS_SP]) != ACS_VALUE_STACK || acs_payload_of(values[ACS_SP]) >= 0,
          ACS_FLAW_WRONG_FRAME_SIZE);
  check_mask_is_gone(step, step->state);
}

bool acs_check_chain_write(const struct acs_step *step, const struct acs_state *after) {
  const bool is_masked = step->instruction->operation == ACS_OP_AND;
  if (is_masked && after->values[ACS_X28] == step->state->values[ACS_X28])
    return true;
  if (acs_is_linked(step->machine, after)) {
    check_mask_is_gone(step, after);
    return true;
  }
  if (!acs_is_linked(step->machine, step->state))
    return false;
  const struct acs_instruction *load = step->instruction;
  if (load->operation != ACS_OP_LOAD || load->base == ACS_X28)
    return after->values[ACS_X28] == ACS_CALLERS_TOKEN;
  // The reloaded link is opaque, so no call or exit is allowed until it has been checked.
  return may_be_below_cfa(acs_address_of(step->state, load, load->registers[1] == ACS_X28),
                          UINT64_C(8) * step->machine->claims->layout.link_slot);
}
