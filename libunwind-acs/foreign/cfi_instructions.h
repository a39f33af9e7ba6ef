/* Decodes the instructions of an FDE, for the two files that run them. Portable C. */
#ifndef ACS_CFI_INSTRUCTIONS_H
#define ACS_CFI_INSTRUCTIONS_H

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
    instruction.operand = (uintptr_t)reader->at - (uintptr_t)fde->record;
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
ACS_INLINE struct reader reader_past_restored(struct reader from, const struct acs_fde *fde,
                                              uint64_t address) {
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

#endif
