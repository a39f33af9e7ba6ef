/* Turns plain rules into a layout. */
#include "foreign/layout.h"

enum { SLOT_SIZE = 8, REACH = UINT8_MAX * SLOT_SIZE };

/* The registers that have a rule, x29 first. */
struct saves {
  size_t count;
  uint8_t numbers[ACS_MOST_SAVED + 2];
  int64_t lowest, highest;
};

ACS_INLINE bool add_save(const struct acs_rules *rules, unsigned number, struct saves *saves) {
  const unsigned rule = rules->rule[number];
  if (rule <= ACS_RULE_UNDEFINED ||
      (rule == ACS_RULE_IN_REGISTER && number == rules->return_register))
    return true;
  const int64_t offset = rules->operand[number];
  if (rule != ACS_RULE_AT_OFFSET || offset >= 0 || offset % SLOT_SIZE != 0 || number == ACS_SP ||
      saves->count == sizeof saves->numbers)
    return false;
  saves->numbers[saves->count++] = (uint8_t)number;
  saves->lowest = offset < saves->lowest ? offset : saves->lowest;
  saves->highest = offset > saves->highest ? offset : saves->highest;
  return true;
}

static bool list_saves(const struct acs_rules *rules, struct saves *saves) {
  if (!add_save(rules, ACS_FP, saves))
    return false;
  for (unsigned number = 0; number < ACS_REGISTERS; ++number)
    if (rules->rule[number] != ACS_RULE_SAME && number != ACS_FP && !add_save(rules, number, saves))
      return false;
  return true;
}

static bool lay_out_slots(const struct acs_rules *rules, union acs_foreign *foreign) {
  struct saves saves = {.highest = INT64_MIN};
  if (!list_saves(rules, &saves))
    return false;
  const int64_t gap = saves.lowest < -REACH ? -saves.highest - SLOT_SIZE : 0;
  if (saves.lowest + gap < -REACH || rules->cfa_offset < gap || rules->cfa_offset > UINT32_MAX)
    return false;
  struct acs_layout *layout = &foreign->layout;
  foreign->gap = (uint32_t)gap;
  layout->frame_size = (uint32_t)(rules->cfa_offset - gap);
  layout->nonce_slot = (uint8_t)((saves.lowest + gap) / -SLOT_SIZE);
  for (size_t index = 0; index < saves.count; ++index) {
    const uint8_t number = saves.numbers[index];
    const uint8_t slot = (uint8_t)((rules->operand[number] + gap) / -SLOT_SIZE);
    if (number == rules->return_register)
      layout->return_slot = slot;
    else if (number == ACS_TOKEN)
      layout->link_slot = slot;
    else if (layout->saved_count < ACS_MOST_SAVED)
      foreign->saved[layout->saved_count++] = (struct acs_saved_register){number, slot};
    else
      return false;
  }
  return true;
}

void acs_lay_out(const struct acs_rules *rules, union acs_foreign *foreign) {
  struct acs_layout *layout = &foreign->layout;
  const unsigned returns_by = rules->rule[rules->return_register];
  if (returns_by == ACS_RULE_UNDEFINED) {
    layout->link = ACS_FOREIGN_LAST;
    return;
  }
  const unsigned holder = returns_by == ACS_RULE_IN_REGISTER
                              ? (unsigned)rules->operand[rules->return_register]
                              : rules->return_register;
  if (holder > ACS_LR || rules->cfa_expression != 0 || rules->signing > ACS_RETURN_SIGNED ||
      rules->caller_is_interrupted || !lay_out_slots(rules, foreign)) {
    layout->link = ACS_FOREIGN_RULES;
    return;
  }
  if (rules->signing != 0)
    layout->link = rules->has_b_key ? ACS_FOREIGN_SIGNED_B : ACS_FOREIGN_SIGNED_A;
  foreign->base = rules->base;
  foreign->return_register = (uint8_t)holder;
  if (rules->base == ACS_FP)
    layout->flags |= ACS_FRAME_FROM_FP;
  if ((rules->base != ACS_FP && rules->base != ACS_SP) || foreign->gap != 0 ||
      layout->return_slot == 0)
    layout->flags |= ACS_FOREIGN_UNUSUAL;
}
