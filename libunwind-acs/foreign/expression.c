/* Checks an expression operation by operation, without evaluating it. */
#include "foreign/expression.h"

/* `takes` is negative for an operation that the engine aborts on. */
struct operation {
  int takes;
  int gives;
  unsigned load_size;
  int64_t jump;
};
static const struct operation refused = {.takes = -1};

/* The engine also aborts on a number that may not fit in 64 bits. */
static bool read_number(const uint8_t **at, uint64_t *value) {
  const uint8_t *first = *at;
  *value = acs_read_uleb(at);
  return *at - first < ACS_LONGEST_NUMBER;
}

/* Not the PC, since the engine is told another. */
static bool read_register(const uint8_t **at) {
  uint64_t column = 0;
  return read_number(at, &column) && (column <= ACS_SP || column == ACS_DWARF_VG);
}

static struct operation decode_push(unsigned opcode, const uint8_t **at) {
  uint64_t ignored = 0;
  bool is_known = true;
  if (opcode == ACS_OP_ADDR)
    *at += 8;
  else if (opcode >= ACS_OP_CONST1U && opcode <= ACS_OP_CONST8S)
    *at += 1U << (opcode - ACS_OP_CONST1U) / 2;
  else if (opcode == ACS_OP_CONSTU || opcode == ACS_OP_CONSTS ||
           (opcode >= ACS_OP_BREG0 && opcode < ACS_OP_REGX))
    is_known = read_number(at, &ignored);
  else if (opcode == ACS_OP_REGX || opcode == ACS_OP_BREGX)
    is_known = read_register(at) && (opcode == ACS_OP_REGX || read_number(at, &ignored));
  else
    is_known = opcode >= ACS_OP_LIT0 && opcode < ACS_OP_BREG0;
  return is_known ? (struct operation){.gives = 1} : refused;
}

static struct operation decode(const uint8_t **at) {
  const unsigned opcode = *(*at)++;
  uint64_t operand = 0;
  switch (opcode) {
  case ACS_OP_DEREF:
    return (struct operation){1, 1, 8, 0};
  case ACS_OP_DEREF_SIZE:
    operand = *(*at)++;
    return operand <= 8 && __builtin_popcountll(operand) == 1
               ? (struct operation){1, 1, (unsigned)operand, 0}
               : refused;
  case ACS_OP_PICK:
    operand = *(*at)++;
    /* fall through */
  case ACS_OP_DUP:
  case ACS_OP_OVER:
    operand += opcode == ACS_OP_OVER ? 2 : 1;
    return (struct operation){.takes = (int)operand, .gives = (int)operand + 1};
  case ACS_OP_DROP:
    return (struct operation){.takes = 1};
  case ACS_OP_SWAP:
    return (struct operation){.takes = 2, .gives = 2};
  case ACS_OP_ROT:
    return (struct operation){.takes = 3, .gives = 3};
  case ACS_OP_PLUS_UCONST:
    return read_number(at, &operand) ? (struct operation){.takes = 1, .gives = 1} : refused;
  case ACS_OP_ABS:
  case ACS_OP_NEG:
  case ACS_OP_NOT:
    return (struct operation){.takes = 1, .gives = 1};
  case ACS_OP_BRA:
  case ACS_OP_SKIP:
    return (struct operation){.takes = opcode == ACS_OP_BRA,
                              .jump = (int16_t)acs_read_encoded(at, ACS_PE_UDATA2)};
  default: /* arithmetic and comparisons fill the gaps from there to there */
    return opcode > ACS_OP_ABS && opcode < ACS_OP_SKIP ? (struct operation){.takes = 2, .gives = 1}
                                                       : decode_push(opcode, at);
  }
}

/* For each offset, one more than the depth that control brings there; 0 if none does. */
struct arrivals {
  uint8_t depth[ACS_LONGEST_EXPRESSION + 1];
  size_t furthest;
};

static bool arrive(struct arrivals *arrivals, size_t offset, int depth) {
  if (depth > ACS_DEEPEST_STACK ||
      (arrivals->depth[offset] != 0 && arrivals->depth[offset] != depth + 1))
    return false;
  arrivals->depth[offset] = (uint8_t)(depth + 1);
  if (offset > arrivals->furthest)
    arrivals->furthest = offset;
  return true;
}

bool acs_vet_expression(struct acs_expression expression, unsigned depth, struct acs_loads *loads) {
  struct arrivals arrivals = {{(uint8_t)(depth + 1)}, 0};
  loads->count = 0;
  if (expression.size > ACS_LONGEST_EXPRESSION)
    return false;
  for (size_t offset = 0; offset < expression.size; ++offset) {
    if (arrivals.depth[offset] == 0)
      continue;
    const uint8_t *at = expression.bytes + offset;
    const struct operation operation = decode(&at);
    const size_t next = (size_t)(at - expression.bytes);
    const int left = arrivals.depth[offset] - 1 - operation.takes;
    if (operation.takes < 0 || left < 0 || operation.jump < 0 ||
        next + (size_t)operation.jump > expression.size)
      return false;
    if (operation.load_size != 0) {
      /* A branch around the load would leave the part that computes its address. */
      if (arrivals.furthest > offset || loads->count == ACS_MOST_LOADS)
        return false;
      loads->list[loads->count].offset = (uint8_t)offset;
      loads->list[loads->count++].size = (uint8_t)operation.load_size;
    }
    if (!arrive(&arrivals, next + (size_t)operation.jump, left + operation.gives) ||
        (expression.bytes[offset] == ACS_OP_BRA && !arrive(&arrivals, next, left)))
      return false;
  }
  return arrivals.depth[expression.size] > 1;
}
