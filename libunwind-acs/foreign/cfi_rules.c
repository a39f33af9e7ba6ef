/* Runs an FDE's instructions up to an address. */
#include "foreign/cfi_instructions.h"
#include "foreign/expression.h"

static __attribute__((noinline)) struct reader
skip_restored(struct reader from, const struct acs_fde *fde, uint64_t address) {
  return reader_past_restored(from, fde, address);
}

/* The state of signing may be set like a register, as Cranelift does. It has to be a constant. */
ACS_INLINE bool set_signing(struct acs_rules *rules, const struct acs_fde *fde,
                            struct instruction instruction) {
  rules->signing = 0;
  if (instruction.effect != ACS_RULE_IS_EXPRESSION)
    return instruction.effect <= ACS_RULE_UNDEFINED || instruction.effect == AS_IN_CIE;
  const struct acs_expression value = acs_expression_at(fde->record, (int32_t)instruction.operand);
  if (value.size == 1)
    rules->signing = (uint8_t)(value.bytes[0] - ACS_OP_LIT0);
  else if (value.size == 2 && (value.bytes[0] == ACS_OP_CONST1U || value.bytes[0] == ACS_OP_CONSTU))
    rules->signing = value.bytes[1];
  else
    return false;
  return rules->signing <= ACS_RETURN_SIGNED;
}

ACS_INLINE bool set_rule(struct acs_rules *rules, const struct acs_fde *fde,
                         struct instruction instruction, bool only_restored) {
  if (instruction.column == ACS_DWARF_RETURN_IS_SIGNED)
    return only_restored || set_signing(rules, fde, instruction);
  const unsigned number = acs_register_of_column(instruction.column);
  if (number == ACS_REGISTERS || (only_restored && rules->rule[number] != AS_IN_CIE))
    return true;
  if (instruction.effect == ACS_RULE_IN_REGISTER) {
    instruction.operand = acs_register_of_column(instruction.operand);
    if (instruction.operand == ACS_REGISTERS)
      return false;
  }
  acs_set_rule(rules, number, (enum acs_rule)instruction.effect, (int32_t)instruction.operand);
  return rules->operand[number] == (int64_t)instruction.operand;
}

ACS_INLINE bool set_frame_rule(struct acs_rules *rules, struct instruction instruction,
                               uint64_t offset) {
  switch (instruction.effect) {
  case SET_CFA:
    rules->cfa_offset = (int64_t)instruction.operand;
    /* fall through */
  case SET_BASE:
    rules->base = (uint8_t)acs_register_of_column(instruction.column);
    rules->cfa_expression = 0;
    return true;
  case SET_OFFSET:
    rules->cfa_offset = (int64_t)instruction.operand;
    return true;
  case SET_EXPRESSION:
    rules->cfa_expression = (int32_t)instruction.operand;
    return true;
  case FLIP_SIGNING:
    rules->signing ^= instruction.operand == NEGATE_RA_STATE
                          ? ACS_RETURN_SIGNED
                          : ACS_RETURN_SIGNED | ACS_RETURN_SIGNED_WITH_PC;
    rules->signed_at = (uint32_t)offset;
    return true;
  default:
    return instruction.effect == NOTHING;
  }
}

enum pass { CIE, FDE, CIE_FOR_RESTORED };

/* Returns -1 for a malformed program, or else whether it has a rule for any register. */
ACS_INLINE int run(const struct acs_fde *fde, enum pass pass, uint64_t address, bool cie_has_rules,
                   struct acs_rules *rules) {
  struct reader reader = pass == FDE ? (struct reader){fde->program, fde->program_end, fde->start}
                                     : (struct reader){fde->initial, fde->initial_end, fde->start};
  int has_rules = 0;
  while (reader.at < reader.end) {
    struct instruction instruction = decode(&reader, fde);
    if (instruction.effect == MOVE) {
      if (instruction.operand > address)
        break;
      reader.location = instruction.operand;
    } else if (instruction.effect <= AS_IN_CIE) {
      if (instruction.effect == AS_IN_CIE && !cie_has_rules)
        instruction.effect = ACS_RULE_SAME;
      if (!set_rule(rules, fde, instruction, pass == CIE_FOR_RESTORED))
        return -1;
      has_rules = 1;
    } else if (instruction.effect == REMEMBER) {
      reader = skip_restored(reader, fde, address);
    } else if (pass != CIE_FOR_RESTORED &&
               !set_frame_rule(rules, instruction, reader.location - fde->start)) {
      return -1;
    }
  }
  return reader.at <= reader.end ? has_rules : -1;
}

void acs_start_rules(struct acs_rules *rules) {
  __builtin_memset(rules, 0, offsetof(struct acs_rules, operand));
  rules->base = ACS_SP;
  rules->return_register = ACS_LR;
}

bool acs_read_rules(const struct acs_fde *fde, uint64_t address, struct acs_rules *rules) {
  acs_start_rules(rules);
  rules->base = ACS_REGISTERS;
  rules->return_register = fde->return_register;
  rules->has_b_key = fde->has_b_key;
  rules->caller_is_interrupted = fde->is_signal_frame;
  /* Few CIEs have rules for registers, so they are read again instead of being kept. */
  bool cie_has_rules = false;
#pragma clang loop unroll(disable)
  for (enum pass pass = CIE; pass <= (cie_has_rules ? CIE_FOR_RESTORED : FDE); ++pass) {
    const int has_rules = run(fde, pass, address, cie_has_rules && pass == FDE, rules);
    if (has_rules < 0)
      return false;
    cie_has_rules |= pass == CIE && has_rules != 0;
  }
  for (unsigned number = 0; cie_has_rules && number < ACS_REGISTERS; ++number)
    if (rules->rule[number] == AS_IN_CIE)
      rules->rule[number] = ACS_RULE_SAME;
  return rules->cfa_expression != 0 || rules->base <= ACS_SP ||
         rules->rule[rules->return_register] == ACS_RULE_UNDEFINED;
}
