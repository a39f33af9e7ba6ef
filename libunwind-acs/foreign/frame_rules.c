/* The engine gives the results of a frame's rules, not the rules. So it steps the frame over a
 * made-up stack: first of zeros, to find the CFA, then of words that each hold their own address,
 * to find the slots. */
#include "foreign/frame_rules.h"

#include <string.h>
#include <sys/mman.h>

enum { DW_CFA_DEF_CFA_OFFSET = 0x0e, DWARF_D0 = 64 };

/* No prologue grows its frame without this opcode. An operand that happens to equal it can only
 * make the answer larger. */
uint64_t acs_largest_frame(const unw_proc_info_t *info) {
  enum { FDE_HEADER = 17 };
  const uint8_t *at = (const uint8_t *)info->unwind_info + FDE_HEADER;
  const uint8_t *last = (const uint8_t *)info->unwind_info + info->unwind_info_size - 1;
  uint64_t largest = 16; /* for the frame record of assembly that only says .cfi_def_cfa */
  while (at < last && (at = memchr(at, DW_CFA_DEF_CFA_OFFSET, (size_t)(last - at))) != NULL) {
    const uint8_t *operand = ++at;
    const uint64_t size = acs_read_uleb(&operand);
    if (size > largest && size % 8 == 0 && size <= UINT32_MAX)
      largest = size;
  }
  return largest;
}

/* Slots lie just below the CFA or close to the base. */
#define WINDOW UINT64_C(4096)
/* Room for what SVE adds to a frame, and for aligning a window to the largest page. */
#define MARGIN (UINT64_C(1) << 20)

static bool step_over(uint64_t pc, uint64_t sp, uint64_t fp, struct acs_engine *engine) {
  union acs_registers registers = {.pc = pc};
  registers.x[ACS_SP] = sp;
  registers.x[ACS_FP] = fp;
  acs_engine_init(engine, &registers);
  return acs_engine_run(engine) >= 0;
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
  if (acs_syscall(SYS_mprotect, (long)first, (long)(middle + WINDOW - first),
                  PROT_READ | PROT_WRITE, 0) != 0)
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

static int32_t slot_of(uint64_t word, uint64_t cfa) {
  __asm__("xpaci %0" : "+r"(word));
  return word != 0 ? (int32_t)(word - cfa) : 0;
}

static bool find_rules_at(uint64_t pc, uint64_t sp, uint64_t fp, bool b_key,
                          struct acs_rules *rules) {
  struct acs_engine engine;
  if (!step_over(pc, sp, fp, &engine))
    return false;
  const uint64_t cfa = engine.regs.x[ACS_SP];
  const uint64_t base = cfa >= fp ? fp : sp;
  const bool saves_fp = engine.regs.x[ACS_FP] != fp;
  if (cfa - base >= fp - sp - WINDOW || !fill_window(cfa, cfa, b_key) ||
      !fill_window(base, cfa, b_key) || !step_over(pc, sp, fp, &engine))
    return false;

  *rules = (struct acs_rules){.base = base == fp ? ACS_FP : ACS_SP, .cfa_offset = cfa - base};
  for (unsigned number = 0; number < ACS_FP + (unsigned)saves_fp; ++number)
    rules->slots[number] = slot_of(engine.regs.x[number], cfa);
  rules->slots[ACS_LR] = slot_of(engine.regs.pc, cfa);
  for (unsigned number = 0; number < 32; ++number)
    rules->slots[DWARF_D0 + number] = slot_of(engine.regs.d[number], cfa);
  return true;
}

bool acs_find_rules(uint64_t pc, const unw_proc_info_t *info, struct acs_rules *rules) {
  const uint64_t region = (acs_largest_frame(info) & ~(MARGIN - 1)) + 2 * MARGIN;
  const size_t size = MARGIN + 2 * region;
  const int saved_errno = errno;
  void *stack = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  errno = saved_errno;
  if (stack == MAP_FAILED)
    return false;
  const uint64_t sp = (uint64_t)stack + MARGIN;
  const bool found = find_rules_at(pc, sp, sp + region, uses_b_key(info), rules);
  munmap(stack, size);
  return found;
}
