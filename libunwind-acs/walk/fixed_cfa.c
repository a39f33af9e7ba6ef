/* Reads the one rule that steers control. The general reader keeps its rules in memory, so this one
 * follows only the CFA's, and in registers. It takes three functions to have enough of them. */
#include "walk/fixed_cfa.h"

#include "foreign/cfi_instructions.h"
#include "foreign/cfi_records.h"
#include "foreign/expression.h"
#include "foreign/fde_index.h"
#include "table/registry.h"

/* Only for a function that uses vectors, so the CPU has them. */
ACS_INLINE uint64_t vector_granules(uint64_t claimed) {
  uint64_t bytes = 0;
  if (claimed != 0 && acs_registry.has_sme) {
    __asm__ volatile(".arch_extension sme\n rdsvl %0, #1" : "=r"(bytes));
    if (bytes / 8 == claimed)
      return claimed;
  }
  __asm__ volatile(".arch_extension sve\n rdvl %0, #1" : "=r"(bytes));
  return bytes / 8;
}

/* False if the operation is not one that pushes a fact. */
ACS_INLINE bool read_operand(const uint8_t **at, unsigned opcode, uint64_t sp, uint64_t claimed_vg,
                             uint64_t *value) {
  if (opcode >= ACS_OP_LIT0 && opcode < ACS_OP_REG0) {
    *value = opcode - ACS_OP_LIT0;
  } else if (opcode == ACS_OP_CONSTU || opcode == ACS_OP_CONSTS) {
    *value = opcode == ACS_OP_CONSTU ? acs_read_uleb(at) : (uint64_t)acs_read_sleb(at);
  } else if (opcode >= ACS_OP_CONST1U && opcode <= ACS_OP_CONST8S) {
    *value = acs_read_constant(at, opcode);
  } else {
    const uint64_t column = opcode == ACS_OP_BREGX ? acs_read_uleb(at) : opcode - ACS_OP_BREG0;
    if (column != ACS_SP && (column != ACS_DWARF_VG || opcode != ACS_OP_BREGX))
      return false;
    *value = (column == ACS_SP ? sp : vector_granules(claimed_vg)) + (uint64_t)acs_read_sleb(at);
  }
  return true;
}

/* Compilers write sums of products, which need a stack of three values at most. */
static ACS_REGISTERS_ONLY uint64_t evaluate(const uint8_t *at, const uint8_t *end, uint64_t sp,
                                            uint64_t claimed_vg) {
  uint64_t top = 0;
  uint64_t second = 0;
  uint64_t third = 0;
  for (unsigned depth = 0; depth <= 3;) {
    if (at >= end)
      return depth == 1 ? top : 0;
    const unsigned opcode = *at++;
    if (opcode == ACS_OP_PLUS_UCONST) {
      top += acs_read_uleb(&at);
    } else if (opcode == ACS_OP_PLUS || opcode == ACS_OP_MINUS || opcode == ACS_OP_MUL) {
      top = opcode == ACS_OP_MUL ? second * top : second + (opcode == ACS_OP_PLUS ? top : -top);
      second = third;
      --depth;
    } else {
      third = second;
      second = top;
      ++depth;
      if (!read_operand(&at, opcode, sp, claimed_vg, &top))
        return 0;
    }
  }
  return 0;
}

struct program {
  const uint8_t *at, *end;
};

struct factors {
  uint32_t code;
  int32_t data;
};

enum { FROM_SP, FROM_OTHER_REGISTER };

struct cfa_rule {
  uint64_t base; /* one of those two, or the address of an expression */
  uint64_t size;
};

ACS_INLINE void follow(struct cfa_rule *rule, struct instruction instruction) {
  if (instruction.effect == SET_CFA || instruction.effect == SET_OFFSET)
    rule->size = instruction.operand;
  if (instruction.effect == SET_CFA || instruction.effect == SET_BASE)
    rule->base = instruction.column == ACS_SP ? FROM_SP : FROM_OTHER_REGISTER;
  if (instruction.effect == SET_EXPRESSION)
    rule->base = instruction.operand;
}

/* Runs the CIE's instructions and then the FDE's, up to `offset` from the function's start. */
static ACS_REGISTERS_ONLY uint64_t run(struct program first, struct program second,
                                       struct factors factors, uint64_t offset, uint64_t sp,
                                       uint64_t claimed_vg) {
  /* With no record to count from, an expression is named by its address. */
  const struct acs_fde fde = {.code_factor = factors.code, .data_factor = factors.data};
  struct reader reader = {first.at, first.end, 0};
  struct cfa_rule rule = {FROM_OTHER_REGISTER, 0};
  while (reader.at < reader.end || reader.end != second.end) {
    if (reader.at >= reader.end) {
      reader = (struct reader){second.at, second.end, 0};
      continue;
    }
    const struct instruction instruction = decode(&reader, &fde);
    if (instruction.effect == MALFORMED)
      return 0;
    if (instruction.effect == MOVE && instruction.operand > offset)
      break;
    if (instruction.effect == MOVE)
      reader.location = instruction.operand;
    follow(&rule, instruction);
    if (instruction.effect == REMEMBER)
      reader = reader_past_restored(reader, &fde, offset);
  }
  if (rule.base <= FROM_OTHER_REGISTER)
    return rule.base == FROM_SP ? sp + rule.size : 0;
  const struct acs_expression sum = acs_expression_at((const uint8_t *)rule.base, 0);
  return evaluate(sum.bytes, sum.bytes + sum.size, sp, claimed_vg);
}

ACS_REGISTERS_ONLY uint64_t acs_fixed_cfa(uint64_t site, uint64_t sp, uint64_t claimed_vg) {
  const struct acs_fde_index *index = (const void *)acs_find_eh_frame_hdr(site).begin;
  uint32_t place = ACS_NO_PLACE;
  for (const uint8_t *record = acs_first_candidate(index, site, &place); record != NULL;
       record = acs_next_candidate(index, record, &place)) {
    struct acs_fde fde;
    if (acs_decode_fde(record, ACS_ANYWHERE, &fde) && fde.start <= site && site < fde.end)
      return run((struct program){fde.initial, fde.initial_end},
                 (struct program){fde.program, fde.program_end},
                 (struct factors){fde.code_factor, fde.data_factor}, site - fde.start, sp,
                 claimed_vg);
  }
  return 0;
}
