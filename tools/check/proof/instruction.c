// LLVM's C interface gives an instruction as text, from which this takes the operands. Capstone 4,
// Debian 12's, has structured operands but knows neither pointer authentication nor SVE.
#include "proof/instruction.h"

#include "acs_table.h"

#include <ctype.h>
#include <llvm-c/Disassembler.h>
#include <llvm-c/Target.h>
#include <stdlib.h>
#include <string.h>

#define MAX_OPERANDS 6
#define COUNT(array) (sizeof(array) / sizeof *(array))

struct text {
  char buffer[160];
  const char *mnemonic;
  const char *operands[MAX_OPERANDS]; // "" past the last
  unsigned count;
};

static bool disassemble(uint32_t word, struct text *text) {
  static LLVMDisasmContextRef context;
  if (!context) {
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64Disassembler();
    context =
        LLVMCreateDisasmCPUFeatures("aarch64-linux-gnu", "generic", "+all", NULL, 0, NULL, NULL);
  }
  return LLVMDisasmInstruction(context, (uint8_t *)&word, sizeof word, 0, text->buffer,
                               sizeof text->buffer) != 0;
}

// Commas within brackets and braces do not split.
static void split(struct text *text) {
  char *at = text->buffer + strspn(text->buffer, " \t");
  text->mnemonic = at;
  at += strcspn(at, " \t");
  for (unsigned i = 0; i < MAX_OPERANDS; i++)
    text->operands[i] = "";
  for (text->count = 0; *at && text->count < MAX_OPERANDS; text->count++) {
    *at++ = 0;
    at += strspn(at, " \t");
    text->operands[text->count] = at;
    for (int depth = 0; *at && (depth > 0 || *at != ','); at++)
      depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
  }
}

// `patterns` are separated by spaces. One that ends in * matches any ending.
static bool is(const struct text *text, const char *patterns) {
  while (*patterns) {
    const size_t length = strcspn(patterns, " *");
    if (strncmp(text->mnemonic, patterns, length) == 0 &&
        (patterns[length] == '*' || text->mnemonic[length] == 0))
      return true;
    patterns += length + strspn(patterns + length, " *");
  }
  return false;
}

static uint8_t register_in(const char *operand) {
  if (strncmp(operand + (operand[0] == 'w'), "sp", 2) == 0 &&
      !isalpha(operand[2 + (*operand == 'w')]))
    return ACS_SP;
  const bool general = operand[0] == 'x' || operand[0] == 'w';
  if (general && strncmp(operand + 1, "zr", 2) == 0)
    return ACS_XZR;
  if (!operand[0] || (!general && !strchr("dqz", operand[0])) || !isdigit(operand[1]))
    return ACS_NO_REGISTER;
  return (uint8_t)(strtoul(operand + 1, NULL, 10) + (general ? 0 : ACS_REGISTER_D0));
}

static uint8_t wide_register_in(const char *operand) {
  return operand[0] == 'x' || operand[0] == 's' ? register_in(operand) : ACS_NO_REGISTER;
}

static int64_t number_in(const char *operand) {
  return (int64_t)strtoull(operand + (operand[0] == '#'), NULL, 0);
}

static uint32_t bit_for(const char *operand) {
  const unsigned number = register_in(operand);
  return number <= ACS_SP ? UINT32_C(1) << number : 0;
}

// An instruction that is not known to do otherwise writes its first operand.
static uint32_t results_of(const struct text *text) {
  const uint32_t first = bit_for(text->operands[0]);
  const uint32_t second = bit_for(text->operands[1]);
  if (is(text, "stxr* stlxr* stxp stlxp sttxr stltxr st64bv*"))
    return first;
  if (is(text, "st* cmp cmpp cmn ccm* tst cterm* rmif setf* wfet wfit gcsstr gcssttr gcspushm"))
    return 0;
  if (is(text, "ldp* ldnp ldxp ldaxp ldtp ldtnp ldiapp ldap ldapp casp* rcwcasp* rcwscasp* mrrs "
               "swpp* ldclrp* ldsetp* rcwswpp* rcwsswpp* rcwclrp* rcwsclrp* rcwsetp* rcwssetp*"))
    return first | second;
  if (is(text, "swp* ldadd* ldclr* ldeor* ldset* ldsm* ldum* ldtadd* ldtclr* ldtset*") ||
      (is(text, "rcw*") && !is(text, "rcwcas* rcwscas*")))
    return second;
  if (is(text, "ld64b"))
    return first * 0xff;
  if (is(text, "paciasp* pacibsp* paciaz pacibz autiasp* autibsp* autiaz autibz xpaclri pacnbi*"))
    return UINT32_C(1) << ACS_X30;
  if (is(text, "pacia1716* pacib1716* autia1716* autib1716*"))
    return UINT32_C(1) << 17;
  return is(text, "svc") ? 1 : first;
}

// The forms are [x0, #8]! and [x0], #8, and for the memory copies [x0]! and x0!.
static uint32_t writebacks_of(const struct text *text) {
  uint32_t writes = 0;
  for (unsigned i = 0; i < text->count; i++) {
    const char *operand = text->operands[i];
    const bool is_address = operand[0] == '[';
    if (strchr(operand, '!') || (is_address && i + 1 < text->count))
      writes |= bit_for(operand + is_address);
  }
  return writes;
}

static void read_transfer(const struct text *text, struct acs_instruction *result) {
  const unsigned moved = text->operands[1][0] == '[' ? 1 : 2;
  const char *address = text->operands[moved];
  const char kind = text->operands[0][0];
  result->counts_vectors =
      address[0] == '[' && kind == 'z' && isdigit(text->operands[0][1]) && text->mnemonic[0] == 's';
  if (address[0] != '[' || !(strchr("xdq", kind) || result->counts_vectors))
    return;
  result->operation = text->mnemonic[0] == 'l' ? ACS_OP_LOAD : ACS_OP_STORE;
  result->width = kind == 'q' ? 16 : 8;
  for (unsigned i = 0; i < moved; i++)
    result->registers[i] = register_in(text->operands[i]);
  const char *comma = strchr(address, ',');
  if (comma && comma[2] != '#')
    return;
  result->base = register_in(address + 1);
  result->immediate = comma ? number_in(comma + 2) : 0;
  result->writeback =
      strchr(address, '!') ? result->immediate : number_in(text->operands[moved + 1]);
}

// The codes of __builtin_trap in clang and in GCC, and of clang's traps for undefined behaviour.
static bool is_fatal(int64_t code) { return code == 1 || code == 1000 || code >> 8 == 0x55; }

static bool read_control(const struct text *text, struct acs_instruction *result) {
  static const struct {
    const char *mnemonics;
    enum acs_operation operation;
  } kinds[] = {
      {"b", ACS_OP_JUMP},
      {"bl blr blra*", ACS_OP_CALL},
      {"ret*", ACS_OP_RETURN},
      {"br bra*", ACS_OP_JUMP_INDIRECT},
      {"b.eq cbz", ACS_OP_BRANCH_IF_EQUAL},
      {"b.ne cbnz", ACS_OP_BRANCH_IF_UNEQUAL},
      {"b.* bc.* cb* tbz tbnz", ACS_OP_BRANCH},
      {"brk udf hlt", ACS_OP_TRAP},
  };
  for (size_t i = 0; i < COUNT(kinds) && result->operation == ACS_OP_OTHER; i++)
    if (is(text, kinds[i].mnemonics))
      result->operation = (uint8_t)kinds[i].operation;
  if (result->operation == ACS_OP_OTHER)
    return false;
  if (text->count > 0)
    result->immediate = number_in(text->operands[text->count - 1]);
  result->registers[0] = wide_register_in(text->operands[0]);
  if (text->operands[0][0] == 'w')
    result->operation = ACS_OP_BRANCH;
  if (is(text, "brk") && is_fatal(result->immediate))
    result->operation = ACS_OP_FATAL_TRAP;
  if (is(text, "ret") && text->count == 0)
    result->registers[0] = ACS_X30;
  result->writes = result->operation == ACS_OP_CALL ? UINT32_C(1) << ACS_X30 : 0;
  return true;
}

static void read_addition(const struct text *text, struct acs_instruction *result) {
  const char *const *operands = text->operands;
  if (is(text, "mov") && operands[1][0] == '#') {
    result->operation = ACS_OP_ADD;
    result->registers[1] = ACS_XZR;
    result->immediate = number_in(operands[1]);
    return;
  }
  if (text->count == 3 && (result->registers[0] == ACS_SP || result->registers[1] == ACS_SP) &&
      result->registers[2] != ACS_NO_REGISTER)
    result->operation = is(text, "sub") ? ACS_OP_GROW_FRAME : ACS_OP_SHRINK_FRAME;
  if (result->registers[1] == ACS_NO_REGISTER || (text->count > 2 && operands[2][0] != '#'))
    return;
  result->operation = ACS_OP_ADD;
  result->immediate = number_in(operands[2]) * (strncmp(operands[3], "lsl #12", 7) == 0 ? 4096 : 1);
  if (is(text, "sub"))
    result->immediate = -result->immediate;
}

static void read_computation(const struct text *text, struct acs_instruction *result) {
  static const struct {
    const char *mnemonic;
    unsigned registers;
    const char *shift;
    enum acs_operation operation;
  } forms[] = {
      {"eor", 3, "", ACS_OP_EOR},
      {"eor", 3, "lsr #32", ACS_OP_EOR_LSR_32},
      {"orr", 3, "lsr #32", ACS_OP_ORR_LSR_32},
      {"pacga", 3, "", ACS_OP_PACGA},
      {"pacia", 2, "", ACS_OP_PACIA},
      {"autia", 2, "", ACS_OP_AUTIA},
      {"cmp", 2, "", ACS_OP_COMPARE},
      {"and", 3, "", ACS_OP_AND},
      {"csetm", 1, "ne", ACS_OP_SET_IF_UNEQUAL},
  };
  unsigned count = 0;
  for (; count < 3 && wide_register_in(text->operands[count]) != ACS_NO_REGISTER; count++)
    result->registers[count] = register_in(text->operands[count]);
  if (count > 0 && is(text, "mov add sub"))
    read_addition(text, result);
  if (count == 1 && is(text, "movk") && strncmp(text->operands[2], "lsl #16", 7) == 0) {
    result->operation = ACS_OP_MOVK_16;
    result->immediate = number_in(text->operands[1]);
  }
  if (is(text, "cmp") && strcmp(text->operands[0], "sp") == 0 &&
      strcmp(text->operands[1], "#0") == 0)
    result->operation = ACS_OP_TEST_SP;
  if (count == 3 && is(text, "csel"))
    result->operation = ACS_OP_SELECT;
  for (size_t i = 0; i < COUNT(forms); i++)
    if (count == forms[i].registers && is(text, forms[i].mnemonic) &&
        strcmp(text->operands[count], forms[i].shift) == 0)
      result->operation = (uint8_t)forms[i].operation;
}

static struct acs_instruction decode(uint32_t word) {
  struct acs_instruction result = {.registers = {ACS_NO_REGISTER, ACS_NO_REGISTER, ACS_NO_REGISTER},
                                   .base = ACS_NO_REGISTER};
  struct text text;
  if (!disassemble(word, &text)) {
    result.operation = ACS_OP_UNDECODABLE;
    return result;
  }
  split(&text);
  if (read_control(&text, &result))
    return result;
  result.writes = results_of(&text) | writebacks_of(&text);
  result.compares = is(&text, "adcs adds ands bics negs ngcs sbcs subs cmp* cmn ccm* tst fcmp* "
                              "fccmp* ptest while* msr");
  if (is(&text, "nop dsb isb sb"))
    result.operation = ACS_OP_FILLER;
  else if (is(&text, "ldr ldur ldp ldnp str stur stp stnp"))
    read_transfer(&text, &result);
  else
    read_computation(&text, &result);
  return result;
}

// Programs repeat the same few thousand words.
struct acs_instruction acs_decode(uint32_t word) {
  static struct {
    uint32_t word;
    bool filled;
    struct acs_instruction instruction;
  } cache[1 << 16];
  const uint32_t line = word * UINT32_C(0x9e3779b1) >> 16;
  if (!cache[line].filled || cache[line].word != word) {
    cache[line].word = word;
    cache[line].filled = true;
    cache[line].instruction = decode(word);
  }
  return cache[line].instruction;
}
