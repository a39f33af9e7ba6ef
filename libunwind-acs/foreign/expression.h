/* Decides whether a DWARF expression may be given to LLVM's engine. Portable C. */
#ifndef ACS_EXPRESSION_H
#define ACS_EXPRESSION_H

#include "foreign/cfi.h"

/* DWARF's DW_OP_*. */
enum {
  ACS_OP_ADDR = 0x03,
  ACS_OP_DEREF = 0x06,
  ACS_OP_CONST1U = 0x08,
  ACS_OP_CONST8U = 0x0e,
  ACS_OP_CONST8S,
  ACS_OP_CONSTU,
  ACS_OP_CONSTS,
  ACS_OP_DUP,
  ACS_OP_DROP,
  ACS_OP_OVER,
  ACS_OP_PICK,
  ACS_OP_SWAP,
  ACS_OP_ROT,
  ACS_OP_XDEREF,
  ACS_OP_ABS,
  ACS_OP_MINUS = 0x1c,
  ACS_OP_MUL = 0x1e,
  ACS_OP_NEG,
  ACS_OP_NOT,
  ACS_OP_PLUS = 0x22,
  ACS_OP_PLUS_UCONST,
  ACS_OP_BRA = 0x28,
  ACS_OP_SKIP = 0x2f,
  ACS_OP_LIT0,
  ACS_OP_REG0 = 0x50,
  ACS_OP_BREG0 = 0x70,
  ACS_OP_REGX = 0x90,
  ACS_OP_BREGX = 0x92,
  ACS_OP_DEREF_SIZE = 0x94
};

/* The operand of ACS_OP_CONST1U to ACS_OP_CONST8S. */
ACS_INLINE uint64_t acs_read_constant(const uint8_t **at, unsigned opcode) {
  const uint8_t *first = *at;
  *at += 1U << (opcode - ACS_OP_CONST1U) / 2;
  uint64_t value = opcode % 2 != 0 && (*at)[-1] >= 0x80 ? UINT64_MAX : 0;
  for (const uint8_t *byte = *at; byte != first;)
    value = value << 8 | *--byte;
  return value;
}

enum { ACS_DEEPEST_STACK = 64 };

#define ACS_LONGEST_EXPRESSION 240
#define ACS_MOST_LOADS 16

/* Where an expression reads memory. The part before each load is an expression too, whose value is
 * the address. */
struct acs_loads {
  size_t count;
  struct {
    uint8_t offset;
    uint8_t size;
  } list[ACS_MOST_LOADS];
};

/* True if the engine knows each operation and register, and will neither loop nor leave its stack,
 * which starts with `depth` values. */
bool acs_vet_expression(struct acs_expression expression, unsigned depth, struct acs_loads *loads);

#endif
