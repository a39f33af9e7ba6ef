/* QEMU drops its translations of a page that is written, so a breakpoint in the code itself would
 * cost milliseconds a step. As in the kernel's kprobes, a copy of the instruction runs elsewhere,
 * and those that depend on their address are simulated. */
#include "instruction.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define TRAP 0xd4200000U

/* A conditional branch is changed to go to `taken`. */
struct copy {
  uint32_t word;
  uint32_t not_taken;
  uint32_t taken;
};

enum { COPIES = 16381 };

static struct copy *running;
static uint64_t next_pc;
static uint64_t taken_pc;

static uint32_t field(uint32_t word, unsigned low, unsigned width) {
  return word >> low & ((1U << width) - 1);
}

static uint64_t signed_field(uint32_t word, unsigned low, unsigned width) {
  return (uint64_t)((int64_t)((uint64_t)word << (64 - low - width)) >> (64 - width));
}

static struct copy *copy_of(uint32_t word) {
  static struct copy *copies;
  if (copies == NULL)
    copies = mmap(NULL, COPIES * sizeof *copies, PROT_READ | PROT_WRITE | PROT_EXEC,
                  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (copies == MAP_FAILED) {
    perror("the stepper cannot map executable memory");
    _Exit(1);
  }
  struct copy *copy = &copies[word % COPIES];
  if (copy->word != word) {
    *copy = (struct copy){word, TRAP, TRAP};
    __builtin___clear_cache((char *)copy, (char *)(copy + 1));
  }
  return copy;
}

static enum flow displace(mcontext_t *context, uint32_t word) {
  running = copy_of(word);
  context->pc = (uint64_t)running;
  return FLOW_DISPLACED;
}

static enum flow displace_branch(mcontext_t *context, uint32_t word, unsigned width) {
  taken_pc = context->pc + 4 * signed_field(word, 5, width);
  return displace(context, (word ^ field(word, 5, width) << 5) | 2U << 5);
}

enum flow finish_displaced(mcontext_t *context) {
  const bool taken = context->pc == (uint64_t)&running->taken;
  context->pc = taken ? taken_pc : next_pc;
  return taken ? FLOW_BRANCH : FLOW_NEXT;
}

static enum flow write_result(mcontext_t *context, uint32_t word, uint64_t value) {
  if (field(word, 0, 5) != 31)
    context->regs[field(word, 0, 5)] = value;
  context->pc = next_pc;
  return FLOW_NEXT;
}

static enum flow branch(mcontext_t *context, uint64_t target, enum flow flow) {
  if (flow == FLOW_CALL)
    context->regs[30] = next_pc;
  context->pc = target;
  return flow;
}

/* A trap clears the exclusive monitor, so a real one would never succeed. */
static enum flow store_exclusive(mcontext_t *context, uint32_t word) {
  const unsigned base = field(word, 5, 5);
  const bool is_pair = field(word, 21, 1) != 0;
  const size_t size = (size_t)1 << field(word, 30, 2);
  char *address = (char *)(base == 31 ? context->sp : context->regs[base]);
  for (unsigned index = 0; index <= is_pair; ++index) {
    const unsigned source = field(word, 10 * index, 5);
    const uint64_t value = source == 31 ? 0 : context->regs[source];
    memcpy(address + index * size, &value, size);
  }
  return write_result(context, word >> 16, 0);
}

enum flow start_instruction(mcontext_t *context) {
  const uint64_t pc = context->pc;
  const uint32_t word = *(const uint32_t *)pc;
  next_pc = pc + 4;
  if ((word & 0x7c000000) == 0x14000000) /* b, bl */
    return branch(context, pc + 4 * signed_field(word, 0, 26),
                  word >> 31 != 0 ? FLOW_CALL : FLOW_BRANCH);
  if ((word & 0xff9ffc1f) == 0xd61f0000) { /* br, blr, ret */
    const unsigned target = field(word, 5, 5);
    const enum flow flows[4] = {target == 17 ? FLOW_STUB : FLOW_BRANCH, FLOW_CALL, FLOW_RETURN};
    return branch(context, context->regs[target], flows[field(word, 21, 2)]);
  }
  if (word >> 24 == 0x54 || (word & 0x7e000000) == 0x34000000) /* b.cond, cbz, cbnz */
    return displace_branch(context, word, 19);
  if ((word & 0x7e000000) == 0x36000000) /* tbz, tbnz */
    return displace_branch(context, word, 14);
  if ((word & 0x1f000000) == 0x10000000) { /* adr, adrp */
    const uint64_t distance = signed_field(word, 5, 19) << 2 | field(word, 29, 2);
    return write_result(context, word,
                        word >> 31 != 0 ? ((pc >> 12) + distance) << 12 : pc + distance);
  }
  if ((word & 0x3fe00000) == 0x08000000 || (word & 0xbfe00000) == 0x88200000) /* stxr, stxp */
    return store_exclusive(context, word);
  if ((word & 0x3b000000) == 0x18000000 || word >> 25 == 0x6b) { /* literal loads, retaa, ... */
    fprintf(stderr, "the stepper cannot execute the instruction %08x\n", word);
    _Exit(1);
  }
  return displace(context, word);
}
