/* Finds the rules again each time, since such frames are rare. */
#include "foreign/apply_rules.h"

#include "foreign/engine.h"
#include "foreign/find_rules.h"
#include "foreign/signed_return.h"

/* The rules, and the frame that they apply to. */
struct frame {
  struct acs_findings found;
  struct acs_rules rules;
  const union acs_registers *registers;
  struct acs_stack stack;
  uint64_t cfa;
};

static bool is_expression(unsigned rule) { return rule >= ACS_RULE_AT_EXPRESSION; }

static enum acs_step find_cfa(struct frame *frame) {
  const struct acs_rules *rules = &frame->rules;
  if (rules->cfa_expression == 0) {
    frame->cfa = frame->registers->x[rules->base] + (uint64_t)rules->cfa_offset;
    return ACS_STEP_DONE;
  }
  const struct acs_expression expression =
      acs_expression_at(frame->found.fde.record, rules->cfa_expression);
  return acs_evaluate(&expression, 1, NULL, frame->registers, frame->stack, &frame->cfa);
}

/* Leaves each expression's value in its register's place. */
static __attribute__((noinline)) enum acs_step evaluate_all(const struct frame *frame,
                                                            union acs_registers *next) {
  const struct acs_rules *rules = &frame->rules;
  for (unsigned number = 0; number < ACS_REGISTERS;) {
    struct acs_expression expressions[ACS_MOST_EXPRESSIONS];
    uint64_t values[ACS_MOST_EXPRESSIONS];
    uint8_t numbers[ACS_MOST_EXPRESSIONS];
    size_t count = 0;
    for (; number < ACS_REGISTERS && count < ACS_MOST_EXPRESSIONS; ++number)
      if (is_expression(rules->rule[number])) {
        expressions[count] = acs_expression_at(frame->found.fde.record, rules->operand[number]);
        numbers[count++] = (uint8_t)number;
      }
    const enum acs_step status =
        acs_evaluate(expressions, count, &frame->cfa, frame->registers, frame->stack, values);
    if (status != ACS_STEP_DONE)
      return status;
    for (size_t index = 0; index < count; ++index)
      next->by_number[numbers[index]] = values[index];
  }
  return ACS_STEP_DONE;
}

static bool restore(struct frame *frame, unsigned number, uint64_t *value) {
  const unsigned rule = frame->rules.rule[number];
  if (rule <= ACS_RULE_UNDEFINED)
    return true;
  const int32_t operand = frame->rules.operand[number];
  if (rule == ACS_RULE_IN_REGISTER)
    *value = frame->registers->by_number[operand];
  else if (!is_expression(rule))
    *value = frame->cfa + (uint64_t)(int64_t)operand;
  return (rule != ACS_RULE_AT_OFFSET && rule != ACS_RULE_AT_EXPRESSION) ||
         acs_load_word(&frame->stack, *value, value);
}

static bool authenticate(const struct frame *frame, uint64_t site, uint64_t *ret) {
  const struct acs_rules *rules = &frame->rules;
  if ((rules->signing & ACS_RETURN_SIGNED) == 0)
    return true;
  const uint64_t claimed = *ret;
  *ret = acs_strip(claimed);
  const uint64_t signed_again =
      (rules->signing & ACS_RETURN_SIGNED_WITH_PC) != 0
          ? acs_sign_with_pc(*ret, frame->cfa, frame->found.fde.start + rules->signed_at,
                             rules->has_b_key)
          : acs_sign(*ret, frame->cfa, rules->has_b_key);
  return acs_signature_holds(claimed, *ret, signed_again, site);
}

static __attribute__((noinline)) enum acs_step apply(struct frame *frame, uint64_t site,
                                                     union acs_registers *registers) {
  const struct acs_rules *rules = &frame->rules;
  union acs_registers next = *registers;
  next.x[ACS_SP] = frame->cfa;
  const enum acs_step status = evaluate_all(frame, &next);
  if (status != ACS_STEP_DONE)
    return status;
  for (unsigned number = 0; number < ACS_REGISTERS; ++number)
    if (!restore(frame, number, &next.by_number[number]))
      return ACS_STEP_WILD;
  if (!authenticate(frame, site, &next.by_number[rules->return_register]))
    return ACS_STEP_BROKEN_LINK;
  next.pc = next.by_number[rules->return_register];
  if (next.pc == 0)
    return ACS_STEP_END;
  if (next.pc % 4 != 0)
    return ACS_STEP_WILD;
  *registers = next;
  return ACS_STEP_DONE;
}

static enum acs_step step(struct frame *frame, uint64_t site, union acs_registers *registers,
                          struct acs_caller *caller) {
  const struct acs_rules *rules = &frame->rules;
  if (rules->rule[rules->return_register] == ACS_RULE_UNDEFINED)
    return ACS_STEP_END;
  /* A call has overwritten x30. */
  if (!acs_is_interrupted(site) && rules->return_register == ACS_LR &&
      rules->rule[ACS_LR] == ACS_RULE_SAME)
    return ACS_STEP_NO_INFO;
  *caller = (struct acs_caller){rules->caller_is_interrupted, rules->leaves_stack,
                                rules->rule[ACS_TOKEN] > ACS_RULE_UNDEFINED};
  const enum acs_step status = find_cfa(frame);
  return status == ACS_STEP_DONE ? apply(frame, site, registers) : status;
}

ACS_INLINE bool find_rules(struct frame *frame, uint64_t site) {
  return acs_find_code(site, &frame->found) == ACS_FOREIGN_RULES &&
         acs_find_rules(site, frame->registers, &frame->found, &frame->rules) == ACS_FOREIGN_RULES;
}

enum acs_step acs_apply_rules(uint64_t site, union acs_registers *registers, struct acs_stack stack,
                              struct acs_caller *caller) {
  struct frame frame = {.registers = registers, .stack = stack};
  return find_rules(&frame, site) ? step(&frame, site, registers, caller) : ACS_STEP_NO_INFO;
}

enum acs_step acs_apply_table_rules(uint64_t site, union acs_registers *registers,
                                    struct acs_stack stack, struct acs_caller *caller) {
  struct frame frame = {.registers = registers, .stack = stack};
  /* A program without an index may have registered its .eh_frame instead. */
  const bool is_found = acs_find_own_fde(site, &frame.found.fde)
                            ? acs_read_rules(&frame.found.fde, site, &frame.rules)
                            : find_rules(&frame, site);
  return is_found ? step(&frame, site, registers, caller) : ACS_STEP_NO_INFO;
}
