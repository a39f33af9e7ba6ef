/* Reads the expressions that are plain sums of registers and constants, which is all that compilers
 * write for SVE and ShadowCallStack. So a static program on the sysroot needs none of LLVM's
 * uninstrumented code. If the engine is linked too, it takes over. */
#include "base/cpu.h"
#include "base/violation.h"
#include "foreign/engine.h"
#include "foreign/expression.h"

static uint64_t pop(const uint64_t *stack, size_t *depth) { return stack[--*depth]; }

static uint64_t register_value(uint64_t column, const union acs_registers *registers) {
  if (column != ACS_DWARF_VG)
    return registers->x[column];
  return registers->vg != 0 ? registers->vg : acs_own_vector_granules();
}

/* The expression has been vetted, so its registers exist and its stack stays in bounds. */
static uint64_t next_value(const uint8_t **at, const union acs_registers *registers,
                           const uint64_t *stack, size_t *depth) {
  const unsigned opcode = *(*at)++;
  if (opcode >= ACS_OP_LIT0 && opcode < ACS_OP_REG0)
    return opcode - ACS_OP_LIT0;
  if ((opcode >= ACS_OP_BREG0 && opcode < ACS_OP_REGX) || opcode == ACS_OP_BREGX) {
    const uint64_t column = opcode == ACS_OP_BREGX ? acs_read_uleb(at) : opcode - ACS_OP_BREG0;
    return register_value(column, registers) + (uint64_t)acs_read_sleb(at);
  }
  if (opcode >= ACS_OP_CONST1U && opcode <= ACS_OP_CONST8S)
    return acs_read_constant(at, opcode);
  switch (opcode) {
  case ACS_OP_CONSTU:
    return acs_read_uleb(at);
  case ACS_OP_CONSTS:
    return (uint64_t)acs_read_sleb(at);
  case ACS_OP_PLUS_UCONST:
    return pop(stack, depth) + acs_read_uleb(at);
  case ACS_OP_PLUS:
  case ACS_OP_MINUS:
  case ACS_OP_MUL: {
    const uint64_t right = pop(stack, depth);
    const uint64_t left = pop(stack, depth);
    if (opcode == ACS_OP_MUL)
      return left * right;
    return opcode == ACS_OP_PLUS ? left + right : left - right;
  }
  default:
    acs_fatal("a frame's CFI needs LLVM's engine, which -facs-sysroot leaves out of a static "
              "program; link with -Wl,-u,acs_engine");
  }
}

__attribute__((weak)) enum acs_step acs_evaluate(const struct acs_expression *expressions,
                                                 size_t count, const uint64_t *cfa,
                                                 const union acs_registers *registers,
                                                 struct acs_stack stack, uint64_t *values) {
  (void)stack;
  for (size_t index = 0; index < count; ++index) {
    const struct acs_expression expression = expressions[index];
    struct acs_loads loads;
    if (!acs_vet_expression(expression, cfa != NULL, &loads))
      return ACS_STEP_NO_INFO;
    uint64_t operands[ACS_DEEPEST_STACK] = {cfa != NULL ? *cfa : 0};
    size_t depth = cfa != NULL;
    for (const uint8_t *at = expression.bytes; at < expression.bytes + expression.size;) {
      const uint64_t value = next_value(&at, registers, operands, &depth);
      operands[depth++] = value;
    }
    values[index] = pop(operands, &depth);
  }
  return ACS_STEP_DONE;
}
