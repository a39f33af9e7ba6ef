/* The engine never sees a real frame. It steps an FDE that is written here, on the stack, whose
 * rules put the values of vetted expressions in registers and make the return address 0. So it
 * reads no unchecked memory, authenticates no pointer, and looks for no caller. */
#include "foreign/engine.h"

#include "base/cpu.h"
#include "foreign/expression.h"
#include "table/symbols.h"

#include <dlfcn.h>
#include <libunwind.h>
#include <string.h>

/* Its public functions, under the names that it gives them beside unw_*, which are ours. */
__typeof__(unw_init_local) __unw_init_local;
__typeof__(unw_step) __unw_step;
__typeof__(unw_get_reg) __unw_get_reg;
__typeof__(unw_set_reg) __unw_set_reg;
__typeof__(unw_regname) __unw_regname;
__typeof__(unw_strerror) __unw_strerror;

const char acs_engine = 0;

enum { DEF_CFA = 0x0c, VAL_EXPRESSION = 0x16 };
enum { ROOM = 512, CODE_SIZE = 16 };

/* A module with one function. The function's address is the module's own. */
struct __attribute__((packed, aligned(CODE_SIZE))) module {
  struct __attribute__((packed)) {
    uint8_t version_and_encodings[4];
    const void *section;
    uint32_t count;
    const void *code, *fde;
  } index;
  struct __attribute__((packed)) {
    uint32_t length, id;
    uint8_t content[12];
  } cie;
  struct __attribute__((packed)) {
    uint32_t length, cie_distance;
    const void *code;
    uint64_t code_size;
  } fde;
  uint8_t rules[ROOM];
};

static int find_object(void *address, struct dl_find_object *object) {
  struct module *module = (struct module *)((uintptr_t)address & -(uintptr_t)CODE_SIZE);
  *object = (struct dl_find_object){
      .dlfo_map_start = module, .dlfo_map_end = module + 1, .dlfo_eh_frame = &module->index};
  return 0;
}

/* The engine asks dlsym for _dl_find_object. Its other ways to an FDE, dl_iterate_phdr and its own
 * list of registered ones, take locks and allocate, as dlsym does: a signal handler can use none.
 */
void *acs_engine_dlsym(void *handle, const char *name) {
  (void)handle;
  return acs_is_same_name(name, "_dl_find_object") ? (void *)find_object : NULL;
}

static void open_module(struct module *module, size_t rules_size,
                        const union acs_registers *registers, unw_cursor_t *cursor) {
  enum { UDATA8 = 4, MINUS_8 = 0x78 };
  module->index = (__typeof__(module->index)){
      {1, UDATA8, ACS_PE_UDATA4, UDATA8}, &module->cie, 1, module, &module->fde};
  module->cie = (__typeof__(module->cie)){
      sizeof module->cie - 4,
      0,
      {1, '\0', 1, MINUS_8, ACS_LR, DEF_CFA, ACS_SP, 0, VAL_EXPRESSION, ACS_LR, 1, ACS_OP_LIT0}};
  module->fde = (__typeof__(module->fde)){(uint32_t)(sizeof module->fde - 4 + rules_size),
                                          sizeof module->cie + 4, module, CODE_SIZE};
  union {
    unw_context_t opaque;
    union acs_registers registers;
  } context = {.registers = *registers};
  context.registers.pc = (uint64_t)module + 4;
  context.registers.vg = 0;
  __unw_init_local(cursor, &context.opaque);
}

enum { RULE_HEAD = 4, PUSH_SIZE = 9 };

static uint8_t *write_rule(uint8_t *at, size_t number, struct acs_expression expression,
                           const uint64_t *cfa) {
  const size_t size = expression.size + (cfa != NULL ? PUSH_SIZE : 0);
  *at++ = VAL_EXPRESSION;
  *at++ = (uint8_t)number;
  *at++ = (uint8_t)(size | 0x80);
  *at++ = (uint8_t)(size >> 7);
  if (cfa != NULL) {
    *at++ = ACS_OP_CONST8U;
    at = mempcpy(at, cfa, sizeof *cfa);
  }
  return mempcpy(at, expression.bytes, expression.size);
}

/* Evaluates as many as fit in the module, and returns their number; 0 if the engine fails. */
static size_t run(const struct acs_expression *expressions, size_t count, const uint64_t *cfa,
                  const union acs_registers *registers, uint64_t *values) {
  struct module module;
  uint8_t *at = module.rules;
  size_t taken = 0;
  for (; taken < count &&
         RULE_HEAD + PUSH_SIZE + expressions[taken].size <= (size_t)(module.rules + ROOM - at);
       ++taken)
    at = write_rule(at, taken, expressions[taken], cfa);

  unw_cursor_t cursor;
  unw_word_t pc = 1;
  open_module(&module, (size_t)(at - module.rules), registers, &cursor);
  __unw_set_reg(&cursor, ACS_DWARF_VG,
                registers->vg != 0 ? registers->vg : acs_own_vector_granules());
  if (__unw_step(&cursor) < 0 || __unw_get_reg(&cursor, UNW_REG_IP, &pc) != 0 || pc != 0)
    return 0;
  for (size_t index = 0; index < taken; ++index)
    __unw_get_reg(&cursor, UNW_AARCH64_X0 + (int)index, &values[index]);
  return taken;
}

static enum acs_step check(struct acs_expression expression, const uint64_t *cfa,
                           const union acs_registers *registers, struct acs_stack stack) {
  struct acs_loads loads;
  if (!acs_vet_expression(expression, cfa != NULL, &loads))
    return ACS_STEP_NO_INFO;
  for (size_t index = 0; index < loads.count; ++index) {
    const struct acs_expression before = {expression.bytes, loads.list[index].offset};
    uint64_t address = 0;
    if (run(&before, 1, cfa, registers, &address) == 0)
      return ACS_STEP_NO_INFO;
    if (!acs_stack_holds(&stack, address, address + loads.list[index].size))
      return ACS_STEP_WILD;
  }
  return ACS_STEP_DONE;
}

enum acs_step acs_evaluate(const struct acs_expression *expressions, size_t count,
                           const uint64_t *cfa, const union acs_registers *registers,
                           struct acs_stack stack, uint64_t *values) {
  for (size_t index = 0; index < count; ++index) {
    const enum acs_step status = check(expressions[index], cfa, registers, stack);
    if (status != ACS_STEP_DONE)
      return status;
  }
  for (size_t done = 0; done < count;) {
    const size_t more = run(expressions + done, count - done, cfa, registers, values + done);
    if (more == 0)
      return ACS_STEP_NO_INFO;
    done += more;
  }
  return ACS_STEP_DONE;
}

const char *acs_engine_register_name(int number) {
  static const union acs_registers zeros = {0};
  struct module module;
  unw_cursor_t cursor;
  open_module(&module, 0, &zeros, &cursor);
  return __unw_regname(&cursor, number);
}

const char *acs_engine_error_text(int code) { return __unw_strerror(code); }
