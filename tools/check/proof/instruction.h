// What the audit needs to know about one instruction.
#ifndef ACS_CHECK_INSTRUCTION_H
#define ACS_CHECK_INSTRUCTION_H

#include <stdbool.h>
#include <stdint.h>

// Registers have the frame table's numbers, so dn is ACS_REGISTER_D0 + n.
enum { ACS_X28 = 28, ACS_X29, ACS_X30, ACS_SP, ACS_XZR, ACS_NO_REGISTER = 0xff };

// Operations that compute are named only in their forms on 64-bit registers.
enum acs_operation {
  ACS_OP_OTHER,
  ACS_OP_FILLER,       // nop and the barriers, which also pad code
  ACS_OP_ADD,          // of an immediate; also sub and mov
  ACS_OP_GROW_FRAME,   // sub of a register, from or into SP
  ACS_OP_SHRINK_FRAME, // add of a register, from or into SP
  ACS_OP_MOVK_16,      // movk into bits 16 to 31
  ACS_OP_EOR,
  ACS_OP_EOR_LSR_32,
  ACS_OP_ORR_LSR_32,
  ACS_OP_PACGA,
  ACS_OP_PACIA,
  ACS_OP_AUTIA,
  ACS_OP_COMPARE,
  ACS_OP_AND,
  ACS_OP_TEST_SP,        // cmp sp, #0
  ACS_OP_SET_IF_UNEQUAL, // csetm on ne
  ACS_OP_SELECT,         // csel
  ACS_OP_LOAD,
  ACS_OP_STORE,
  // Those from here on end a basic block.
  ACS_OP_UNDECODABLE,
  ACS_OP_TRAP,
  ACS_OP_FATAL_TRAP, // one that compilers put nothing after
  ACS_OP_CALL,
  ACS_OP_RETURN,
  ACS_OP_JUMP_INDIRECT,
  // Those from here on have a target within reach of the immediate.
  ACS_OP_JUMP,
  ACS_OP_BRANCH,
  ACS_OP_BRANCH_IF_EQUAL,
  ACS_OP_BRANCH_IF_UNEQUAL,
};

struct acs_instruction {
  int64_t immediate; // an addend, an offset from `base`, or the distance to a target
  int64_t writeback; // what a load or store adds to `base`
  uint32_t writes;   // bit n is xn, and bit 31 is SP
  uint8_t operation;
  // The leading operands. Loads and stores: the registers moved. Branches on equality: the
  // register that is compared with zero, or none for the flags.
  uint8_t registers[3];
  uint8_t base;  // loads and stores; none unless the address is a register plus a constant
  uint8_t width; // loads and stores: bytes for each register
  bool compares; // some operation of ACS_OP_OTHER that sets the flags, of those that compilers use
  bool counts_vectors; // a store of zn, and so of dn: the immediate counts whole vectors
};

struct acs_instruction acs_decode(uint32_t word);

static inline bool acs_writes(const struct acs_instruction *instruction, unsigned number) {
  return (instruction->writes >> number & 1) != 0;
}

static inline bool acs_ends_block(const struct acs_instruction *instruction) {
  return instruction->operation >= ACS_OP_UNDECODABLE;
}

static inline bool acs_is_trap(const struct acs_instruction *instruction) {
  return instruction->operation == ACS_OP_TRAP || instruction->operation == ACS_OP_FATAL_TRAP;
}

static inline bool acs_has_target(const struct acs_instruction *instruction) {
  return instruction->operation >= ACS_OP_JUMP;
}

// Whether the next instruction is out of this one's reach.
static inline bool acs_never_continues(const struct acs_instruction *instruction) {
  return instruction->operation >= ACS_OP_RETURN && instruction->operation <= ACS_OP_JUMP;
}

#endif
