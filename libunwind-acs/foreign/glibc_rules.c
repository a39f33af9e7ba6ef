/* Each function is known by instructions that only it has, since most have no exported name. */
#include "foreign/glibc_rules.h"

#include "foreign/fde_search.h"

#include <ucontext.h>

#define BR_X16 0xd61f0200U
#define BR_X30 0xd61f03c0U
#define RET 0xd65f03c0U
#define POP_X17_X30 0xa8c17bf1U       /* ldp x17, x30, [sp], #16 */
#define POP_PROFILE_FRAME 0x910803ffU /* add sp, sp, #512 */
#define STORE_X30_AS_X1 0xa90bf81fU   /* stp xzr, x30, [x0, #184] */
#define MOV_X30_X1 0xaa0103feU
#define LOAD_JMP_BUF 0xa9405013U /* ldp x19, x20, [x0] */

enum { PLT_PUSH = 16, PROFILE_FRAME = 512, SHORTEST = 4 };

#define IN_CONTEXT(field) ((int32_t)offsetof(ucontext_t, uc_mcontext.field))

struct code {
  const uint32_t *begin, *pc, *end;
};

static bool holds(const uint32_t *from, const uint32_t *to, uint32_t word) {
  while (from < to && *from != word)
    ++from;
  return from < to;
}

/* The lazy resolvers leave out what the PLT has pushed. */
static void mend_resolver(struct code code, struct acs_rules *rules) {
  const bool return_is_above =
      rules->rule[ACS_LR] == ACS_RULE_AT_OFFSET && rules->operand[ACS_LR] == 8;
  if (!return_is_above && (code.pc != code.begin || rules->cfa_offset != 0))
    return;
  const int64_t offset = rules->cfa_offset + PLT_PUSH;
  acs_start_rules(rules);
  rules->cfa_offset = offset;
  if (return_is_above && code.pc != code.end - 1)
    acs_set_rule(rules, ACS_LR, ACS_RULE_AT_OFFSET, -8);
}

/* The caller becomes the context that register `base` points to. */
static void switch_to_context(unsigned base, struct acs_rules *rules) {
  enum { FIRST_VECTOR = IN_CONTEXT(__reserved) + 16, VECTOR_SIZE = 16 };
  acs_start_rules(rules);
  rules->base = (uint8_t)base;
  rules->return_register = ACS_PC;
  rules->caller_is_interrupted = rules->leaves_stack = true;
  for (int number = 0; number <= ACS_PC; ++number)
    acs_set_rule(rules, (unsigned)number, ACS_RULE_AT_OFFSET, IN_CONTEXT(regs) + 8 * number);
  for (int number = 8; number < 16; ++number)
    acs_set_rule(rules, (unsigned)(ACS_REGISTER_D0 + number), ACS_RULE_AT_OFFSET,
                 FIRST_VECTOR + VECTOR_SIZE * number);
}

/* setcontext takes the context's address for SP, and its x30 for the PC. */
static void mend_setcontext(struct code code, struct acs_rules *rules) {
  if (*code.pc != BR_X16) {
    switch_to_context(0, rules);
    return;
  }
  acs_start_rules(rules);
  rules->return_register = 16;
  rules->caller_is_interrupted = true;
}

/* swapcontext has no rules at all. It stores its return address as the old context's x1, and gives
 * that context a stub which returns there. Once it has copied its second argument, it overwrites
 * the first, and the old context can no longer be found. */
static void mend_swapcontext(struct code code, bool is_interrupted, struct acs_rules *rules) {
  if (is_interrupted && (code.pc[0] == MOV_X30_X1 || code.pc[1] == MOV_X30_X1)) {
    rules->return_register = 1;
    return;
  }
  if (is_interrupted && code.pc[0] == RET)
    return;
  for (const uint32_t *word = code.begin; word < code.pc; ++word)
    if ((*word | 31) == (MOV_X30_X1 | 31)) {
      switch_to_context(*word & 31, rules);
      return;
    }
  if (holds(code.begin, code.pc, STORE_X30_AS_X1)) {
    rules->base = 0;
    acs_set_rule(rules, ACS_SP, ACS_RULE_IN_REGISTER, ACS_SP);
    acs_set_rule(rules, ACS_LR, ACS_RULE_AT_OFFSET, IN_CONTEXT(regs[1]));
  }
}

/* Other code is not read, since it may be execute-only. */
static bool may_need_mending(const struct acs_rules *rules) {
  return rules->base == 0 || rules->cfa_offset == 0 ||
         rules->cfa_offset == PROFILE_FRAME - PLT_PUSH ||
         (rules->rule[ACS_LR] == ACS_RULE_AT_OFFSET && rules->operand[ACS_LR] > 0);
}

bool acs_mend_glibc_rules(const struct acs_fde *fde, uint64_t site, struct acs_rules *rules) {
  const struct code code = {(const uint32_t *)fde->start, (const uint32_t *)acs_pc_of(site),
                            (const uint32_t *)fde->end};
  if (code.end - code.begin < SHORTEST || !may_need_mending(rules) ||
      !acs_can_read_code(fde->start))
    return true;
  if (rules->base == 0) {
    if (rules->rule[ACS_LR] == ACS_RULE_AT_OFFSET && rules->operand[ACS_LR] == IN_CONTEXT(regs[30]))
      mend_setcontext(code, rules);
    /* glibc's own longjmp takes its buffer's address for SP, and a guarded pointer for the PC. */
    else if (holds(code.begin, code.end, LOAD_JMP_BUF))
      return false;
  } else if (code.end[-1] == BR_X16 && code.end[-2] == POP_X17_X30) {
    mend_resolver(code, rules);
  } else if (code.end[-1] == BR_X30 && rules->cfa_offset == PROFILE_FRAME - PLT_PUSH &&
             holds(code.end - SHORTEST, code.end, POP_PROFILE_FRAME)) {
    acs_set_rule(rules, ACS_SP, ACS_RULE_IS_OFFSET, PLT_PUSH);
  } else if (rules->cfa_offset == 0 && rules->rule[ACS_LR] == ACS_RULE_SAME &&
             holds(code.begin, code.begin + SHORTEST, STORE_X30_AS_X1)) {
    mend_swapcontext(code, acs_is_interrupted(site), rules);
  }
  return true;
}
