/* Reads the call frame information of .eh_frame. Portable C that calls nothing. */
#ifndef ACS_CFI_H
#define ACS_CFI_H

#include "acs_encoding.h"
#include "base/frame.h"

/* Where records may lie. A caller that does not trust them keeps ACS_CFI_SLACK readable bytes
 * behind the end; the runtime passes ACS_ANYWHERE. */
struct acs_bounds {
  uintptr_t begin;
  uintptr_t end;
};
#define ACS_ANYWHERE ((struct acs_bounds){0, UINTPTR_MAX})
#define ACS_CFI_SLACK ((size_t)8 * ACS_LONGEST_NUMBER)

/* A CIE or an FDE. */
struct acs_record {
  const uint8_t *content; /* behind the pointer to the CIE */
  const uint8_t *end;
  const uint8_t *cie; /* NULL in a CIE */
};

/* False at the terminator of a section, and for a record that leaves `bounds`. */
ACS_PARSER bool acs_open_record(const uint8_t *at, struct acs_bounds bounds,
                                struct acs_record *record) {
  uint64_t length = acs_read_encoded(&at, ACS_PE_UDATA4);
  if (length == UINT32_MAX)
    length = acs_read_encoded(&at, ACS_PE_ABSOLUTE);
  const uintptr_t body = (uintptr_t)at;
  if (length < 4 || length > INT32_MAX || body > bounds.end || length > bounds.end - body)
    return false;
  const uint64_t back = acs_read_encoded(&at, ACS_PE_UDATA4);
  *record = (struct acs_record){at, (const uint8_t *)(body + length),
                                back != 0 ? (const uint8_t *)(body - back) : NULL};
  return back <= body - bounds.begin;
}

/* An FDE, with what its CIE says. */
struct acs_fde {
  const uint8_t *record;
  const uint8_t *initial, *initial_end; /* the CIE's instructions */
  const uint8_t *program, *program_end;
  uint64_t start, end;
  uint64_t lsda, personality; /* 0 if there is none; see acs_follow_if */
  uint32_t code_factor;
  int32_t data_factor;
  bool lsda_is_indirect, personality_is_indirect;
  uint8_t lsda_encoding, pointer_encoding;
  uint8_t return_register;
  bool is_signal_frame;
  bool has_memory_tags;
  bool has_b_key;
};

ACS_INLINE uint64_t acs_follow_if(bool is_indirect, uint64_t pointer) {
  return is_indirect ? *(const uint64_t *)pointer : pointer;
}

/* False if `record` is not a well-formed FDE. */
bool acs_read_fde(const uint8_t *record, struct acs_bounds bounds, struct acs_fde *fde);

/* How to find the caller's value of a register. */
enum acs_rule {
  ACS_RULE_SAME,
  ACS_RULE_UNDEFINED,
  ACS_RULE_AT_OFFSET, /* the operand counts from the CFA */
  ACS_RULE_IS_OFFSET,
  ACS_RULE_IN_REGISTER,
  ACS_RULE_AT_EXPRESSION, /* the operand counts from the FDE: see acs_expression_at */
  ACS_RULE_IS_EXPRESSION
};

enum { ACS_RETURN_SIGNED = 1, ACS_RETURN_SIGNED_WITH_PC = 2 };

/* The rules in force at one instruction. */
struct acs_rules {
  int64_t cfa_offset;
  int32_t cfa_expression; /* 0 if the CFA is base + offset */
  uint32_t signed_at;     /* from the function's start, for ACS_RETURN_SIGNED_WITH_PC */
  uint8_t base;           /* ACS_REGISTERS until a rule names it */
  uint8_t signing;        /* ACS_RETURN_* */
  uint8_t return_register;
  bool has_b_key;
  bool caller_is_interrupted;
  bool leaves_stack; /* the caller is a context that is being switched to */
  uint8_t rule[ACS_REGISTERS];
  int32_t operand[ACS_REGISTERS];
};

/* False if the instructions up to `address` are malformed, or leave the CFA unknown. */
bool acs_read_rules(const struct acs_fde *fde, uint64_t address, struct acs_rules *rules);

/* Those of a function's first instruction. */
void acs_start_rules(struct acs_rules *rules);

ACS_INLINE void acs_set_rule(struct acs_rules *rules, unsigned number, enum acs_rule rule,
                             int32_t operand) {
  rules->rule[number] = (uint8_t)rule;
  rules->operand[number] = operand;
}

struct acs_expression {
  const uint8_t *bytes;
  size_t size;
};

ACS_INLINE struct acs_expression acs_expression_at(const uint8_t *fde, int32_t operand) {
  const uint8_t *at = fde + operand;
  const size_t size = acs_read_uleb(&at);
  return (struct acs_expression){at, size};
}

#endif
