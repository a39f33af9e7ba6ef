/* Runs an FDE's instructions up to an address. */
#include "foreign/cfi.h"

/* DWARF's DW_CFA_*. The last three carry an operand in their low six bits. */
enum {
  NOP,
  SET_LOC,
  ADVANCE_LOC1,
  ADVANCE_LOC2,
  ADVANCE_LOC4,
  OFFSET_EXTENDED,
  RESTORE_EXTENDED,
  UNDEFINED,
  SAME_VALUE,
  REGISTER,
  REMEMBER_STATE,
  RESTORE_STATE,
  DEF_CFA,
  DEF_CFA_REGISTER,
  DEF_CFA_OFFSET,
  DEF_CFA_EXPRESSION,
  EXPRESSION,
  OFFSET_EXTENDED_SF,
  DEF_CFA_SF,
  DEF_CFA_OFFSET_SF,
  VAL_OFFSET,
  VAL_OFFSET_SF,
  VAL_EXPRESSION,
  NEGATE_RA_STATE_WITH_PC = 0x2c,
  NEGATE_RA_STATE,
  GNU_ARGS_SIZE,
  GNU_NEGATIVE_OFFSET_EXTENDED,
  ADVANCE_LOC = 0x40,
  OFFSET = 0x80,
  RESTORE = 0xc0
};

/* What an instruction does, beyond the values of enum acs_rule, which set a register's rule. */
enum effect {
  AS_IN_CIE = ACS_RULE_IS_EXPRESSION + 1,
  NOTHING,
  MOVE, /* to the location in the operand */
  REMEMBER,
  RECALL,
  SET_CFA,
  SET_BASE,
  SET_OFFSET,
  SET_EXPRESSION,
  FLIP_SIGNING,
  MALFORMED
};

struct instruction {
  unsigned effect;
  uint64_t column;
  uint64_t operand;
};

struct reader {
  const uint8_t *at;
  const uint8_t *end;
  uint64_t location;
};

/* The operands that follow an opcode. */
enum { COLUMN = 1, ULEB = 2, SLEB = 4, BLOCK = 8, SCALED = 16, NEGATED = 32, KNOWN = 64 };

static const struct form {
  uint8_t effect;
  uint8_t operands;
} forms[] = {
    [NOP] = {NOTHING, KNOWN},
    [OFFSET_EXTENDED] = {ACS_RULE_AT_OFFSET, COLUMN | ULEB | SCALED},
    [RESTORE_EXTENDED] = {AS_IN_CIE, COLUMN},
    [UNDEFINED] = {ACS_RULE_UNDEFINED, COLUMN},
    [SAME_VALUE] = {ACS_RULE_SAME, COLUMN},
    [REGISTER] = {ACS_RULE_IN_REGISTER, COLUMN | ULEB},
    [REMEMBER_STATE] = {REMEMBER, KNOWN},
    [RESTORE_STATE] = {RECALL, KNOWN},
    [DEF_CFA] = {SET_CFA, COLUMN | ULEB},
    [DEF_CFA_REGISTER] = {SET_BASE, COLUMN},
    [DEF_CFA_OFFSET] = {SET_OFFSET, ULEB},
    [DEF_CFA_EXPRESSION] = {SET_EXPRESSION, BLOCK},
    [EXPRESSION] = {ACS_RULE_AT_EXPRESSION, COLUMN | BLOCK},
    [OFFSET_EXTENDED_SF] = {ACS_RULE_AT_OFFSET, COLUMN | SLEB | SCALED},
    [DEF_CFA_SF] = {SET_CFA, COLUMN | SLEB | SCALED},
    [DEF_CFA_OFFSET_SF] = {SET_OFFSET, SLEB | SCALED},
    [VAL_OFFSET] = {ACS_RULE_IS_OFFSET, COLUMN | ULEB | SCALED},
    [VAL_OFFSET_SF] = {ACS_RULE_IS_OFFSET, COLUMN | SLEB | SCALED},
    [VAL_EXPRESSION] = {ACS_RULE_IS_EXPRESSION, COLUMN | BLOCK},
    [NEGATE_RA_STATE_WITH_PC] = {FLIP_SIGNING, KNOWN},
    [NEGATE_RA_STATE] = {FLIP_SIGNING, KNOWN},
    [GNU_ARGS_SIZE] = {NOTHING, ULEB},
    [GNU_NEGATIVE_OFFSET_EXTENDED] = {ACS_RULE_AT_OFFSET, COLUMN | ULEB | SCALED | NEGATED}};

ACS_INLINE struct instruction decode_by_form(struct reader *reader, const struct acs_fde *fde,
                                             unsigned opcode) {
  if (opcode >= sizeof forms / sizeof forms[0] || forms[opcode].operands == 0)
    return (struct instruction){.effect = MALFORMED};
  const unsigned operands = forms[opcode].operands;
  struct instruction instruction = {forms[opcode].effect, 0, opcode};
  if ((operands & COLUMN) != 0)
    instruction.column = acs_read_uleb(&reader->at);
  if ((operands & ULEB) != 0) {
    instruction.operand = acs_read_uleb(&reader->at);
  } else if ((operands & SLEB) != 0) {
    instruction.operand = (uint64_t)acs_read_sleb(&reader->at);
  } else if ((operands & BLOCK) != 0) {
    instruction.operand = (uint64_t)(reader->at - fde->record);
    const uint64_t size = acs_read_uleb(&reader->at);
    if (reader->at > reader->end || size > (uint64_t)(reader->end - reader->at))
      return (struct instruction){.effect = MALFORMED};
    reader->at += size;
  }
  if ((operands & SCALED) != 0)
    instruction.operand *= (uint64_t)(int64_t)fde->data_factor;
  if ((operands & NEGATED) != 0)
    instruction.operand = -instruction.operand;
  return instruction;
}

ACS_INLINE struct instruction decode(struct reader *reader, const struct acs_fde *fde) {
  const unsigned opcode = *reader->at++;
  const unsigned low = opcode & 0x3f;
  if (opcode >= RESTORE)
    return (struct instruction){AS_IN_CIE, low, 0};
  if (opcode >= OFFSET)
    return (struct instruction){ACS_RULE_AT_OFFSET, low,
                                acs_read_uleb(&reader->at) * (uint64_t)(int64_t)fde->data_factor};
  uint64_t advance = low;
  if (opcode < ADVANCE_LOC) {
    if (opcode < SET_LOC || opcode > ADVANCE_LOC4)
      return decode_by_form(reader, fde, opcode);
    if (opcode == SET_LOC)
      return (struct instruction){MOVE, 0, acs_read_encoded(&reader->at, fde->pointer_encoding)};
    advance = opcode == ADVANCE_LOC1 ? *reader->at++ : acs_read_encoded(&reader->at, opcode - 1);
  }
  return (struct instruction){MOVE, 0, reader->location + advance * fde->code_factor};
}

/* A state that is remembered and restored again before `address` has left no trace, and one that is
 * not restored by then is not needed. So looking ahead replaces a stack of states, for which a
 * signal handler has no room. */
static __attribute__((noinline)) struct reader
skip_restored(struct reader from, const struct acs_fde *fde, uint64_t address) {
  size_t depth = 1;
  for (struct reader ahead = from; ahead.at < ahead.end;) {
    const struct instruction instruction = decode(&ahead, fde);
    if (instruction.effect == MALFORMED ||
        (instruction.effect == MOVE && instruction.operand > address))
      break;
    if (instruction.effect == MOVE)
      ahead.location = instruction.operand;
    depth += instruction.effect == REMEMBER;
    if (instruction.effect == RECALL && --depth == 0)
      return ahead;
  }
  return from;
}

ACS_INLINE bool set_rule(struct acs_rules *rules, struct instruction instruction,
                         bool only_restored) {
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
      if (!set_rule(rules, instruction, pass == CIE_FOR_RESTORED))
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
