/* __frame_state_for, from the unwinder interface of GCC 2, which libgcc_s still exports.
 *
 * It gives a frame's rules, where the engine gives only their results. So the engine steps the
 * frame over a made-up stack: first of zeros, to find the CFA, then of words that each hold their
 * own address, to find the slots. */
#include "engine.h"

#include <string.h>
#include <sys/mman.h>

enum { COLUMNS = 98, DWARF_D0 = 64, SAVED_AT_OFFSET = 1 };

struct frame_state {
  void *cfa;
  void *eh_ptr;
  long cfa_offset;
  long args_size;
  long reg_or_offset[COLUMNS];
  unsigned short cfa_reg;
  unsigned short retaddr_column;
  char saved[COLUMNS];
};

/* SP and x29 each point into a region of this size, untouched but for its windows: the slots lie
 * just below the CFA or just above the base. */
#define REGION (UINT64_C(1) << 32)
#define WINDOW UINT64_C(4096)

static bool step_over(uint64_t pc, uint64_t sp, uint64_t fp, struct acs_engine *engine) {
  union acs_registers registers = {.pc = (pc & ~UINT64_C(3)) + 1};
  registers.x[ACS_SP] = sp;
  registers.x[ACS_FP] = fp;
  __unw_init_local(&engine->opaque, (unw_context_t *)&registers);
  return __unw_step(&engine->opaque) >= 0;
}

/* The CIE's augmentation says which key a pac-ret frame signs with. */
static bool uses_b_key(const unw_proc_info_t *info) {
  const uint8_t *at = (const uint8_t *)info->unwind_info + 4;
  const uint8_t *cie = at - *(const uint32_t *)at;
  return strchr((const char *)cie + 9, 'B') != NULL;
}

/* Each word is signed in case it is a pac-ret frame's return address, which the engine checks. */
static bool fill_window(uint64_t middle, uint64_t cfa, bool b_key) {
  const uint64_t first = (middle - WINDOW) & ~UINT64_C(0xffff);
  if (mprotect((void *)first, middle + WINDOW - first, PROT_READ | PROT_WRITE) != 0)
    return false;
  for (uint64_t address = middle - WINDOW; address < middle + WINDOW; address += 8) {
    uint64_t word = address;
    if (b_key)
      __asm__("pacib %0, %1" : "+r"(word) : "r"(cfa));
    else
      word = acs_pacia(word, cfa);
    *(uint64_t *)address = word;
  }
  return true;
}

static void note_slot(struct frame_state *state, unsigned column, uint64_t word, uint64_t cfa) {
  __asm__("xpaci %0" : "+r"(word));
  state->saved[column] = word != 0 ? SAVED_AT_OFFSET : 0;
  state->reg_or_offset[column] = word != 0 ? (long)(word - cfa) : 0;
}

static bool find_rules(struct frame_state *state, uint64_t pc, const unw_proc_info_t *info,
                       uint64_t stack) {
  const uint64_t sp = stack + 0x20000;
  const uint64_t fp = sp + REGION;
  struct acs_engine engine;
  if (!step_over(pc, sp, fp, &engine))
    return false;
  const uint64_t cfa = engine.regs.x[ACS_SP];
  const uint64_t base = cfa >= fp ? fp : sp;
  const bool saves_fp = engine.regs.x[ACS_FP] != fp;
  if (cfa - base > REGION / 2 || !fill_window(cfa, cfa, uses_b_key(info)) ||
      !fill_window(base, cfa, uses_b_key(info)) || !step_over(pc, sp, fp, &engine))
    return false;

  for (unsigned column = 0; column < COLUMNS; ++column) {
    uint64_t word = 0;
    if (column < ACS_FP || (column == ACS_FP && saves_fp))
      word = engine.regs.x[column];
    else if (column == ACS_LR)
      word = engine.regs.pc;
    else if (column >= DWARF_D0 && column < DWARF_D0 + 32)
      word = engine.regs.d[column - DWARF_D0];
    note_slot(state, column, word, cfa);
  }
  state->eh_ptr = NULL;
  state->cfa_offset = (long)(cfa - base);
  state->args_size = 0;
  state->cfa_reg = base == fp ? ACS_FP : ACS_SP;
  state->retaddr_column = ACS_LR;
  return true;
}

ACS_EXPORT struct frame_state *__frame_state_for(void *pc, struct frame_state *state);

struct frame_state *__frame_state_for(void *pc, struct frame_state *state) {
  unw_proc_info_t info;
  if (!acs_engine_describe_address((uint64_t)pc, &info))
    return NULL;
  void *stack =
      mmap(NULL, 2 * REGION, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (stack == MAP_FAILED)
    return NULL;
  const bool found = find_rules(state, (uint64_t)pc, &info, (uint64_t)stack);
  munmap(stack, 2 * REGION);
  return found ? state : NULL;
}
