/* CFI where there is some; and otherwise the code itself. */
#include "foreign/find_rules.h"

#include "base/stack.h"
#include "foreign/epilogue.h"

#define MOV_X8_RT_SIGRETURN 0xd2801168U
#define SVC_0 0xd4000001U

/* Whether a word near the readable one at `code` is `expected`. */
static bool word_is(const uint32_t *code, int index, uint32_t expected) {
  const uint64_t address = (uint64_t)&code[index];
  return ((address ^ (uint64_t)code) < ACS_PAGE || acs_can_load(address)) &&
         code[index] == expected;
}

/* Known by its code, since neither the vDSO's trampoline nor QEMU's has usable CFI. */
static bool is_signal_trampoline(uint64_t site) {
  const uint32_t *code = (const uint32_t *)acs_pc_of(site);
  if (acs_is_interrupted(site) && code[0] == SVC_0)
    return word_is(code, -1, MOV_X8_RT_SIGRETURN);
  return code[0] == MOV_X8_RT_SIGRETURN && word_is(code, 1, SVC_0);
}

/* The last trampoline seen. Like the stack's size, it only saves a probe. */
static uint64_t known_trampoline;

static bool only_sets_x16_or_x17(uint32_t word) {
  const bool is_hint = (word & 0xfffff01f) == 0xd503201f;  /* bti, autia1716, nop */
  const bool computes = (word & 0x1c000000) == 0x10000000; /* adrp, add, movz */
  const bool loads = (word & 0xffc00000) == 0xf9400000 || word >> 24 == 0x58;
  const bool copies = (word & 0xffe0ffe0) == 0xaa0003e0; /* mov */
  return is_hint || ((computes || loads || copies) && (word & 0x1e) == 16);
}

#define PUSH_X16_X30 0xa9bf7bf0U
enum { LONGEST_STUB = 7 };

/* Linkers write no CFI for PLT entries and range thunks, nor clang for those of -mharden-sls. Those
 * only compute x16 and x17 and branch there. The PLT's first entry also pushes two registers. */
static bool is_linker_stub(const uint32_t *code) {
  for (int index = 0; index < LONGEST_STUB && acs_can_load((uint64_t)&code[index]); ++index) {
    if ((code[index] & 0xffffffdf) == 0xd61f0200) /* br x16, br x17 */
      return true;
    if (code[index] != PUSH_X16_X30 && !only_sets_x16_or_x17(code[index]))
      return false;
  }
  return false;
}

static bool stub_has_pushed(const uint32_t *code) {
  for (int index = -1; index > -LONGEST_STUB && acs_can_load((uint64_t)&code[index]); --index)
    if (!only_sets_x16_or_x17(code[index]))
      return code[index] == PUSH_X16_X30;
  return false;
}

/* A call through a bad pointer is interrupted at its target, with x30 just behind the call. */
static bool is_stray_call(const union acs_registers *registers, uint64_t pc) {
  const uint64_t call = registers->x[ACS_LR] - 4;
  if (call % 4 != 0 || !acs_can_load(call))
    return false;
  const uint32_t word = *(const uint32_t *)call;
  return (word & 0xfffffc1f) == 0xd63f0000 && registers->x[word >> 5 & 31] == pc;
}

/* A return address that no call made, as makecontext gives to a fiber's first function. */
static __attribute__((noinline)) bool is_planted(uint64_t pc) {
  struct acs_fde fde;
  struct acs_source source;
  return acs_find_fde(pc, &fde, &source) && fde.start == pc && acs_can_read_code(pc) &&
         !(acs_can_read_code(pc - 4) && acs_is_call(((const uint32_t *)pc)[-1]));
}

enum acs_foreign_kind acs_rules_without_cfi(uint64_t site, const union acs_registers *registers,
                                            struct acs_findings *found, struct acs_rules *rules) {
  const uint32_t *code = (const uint32_t *)acs_pc_of(site);
  const bool is_readable = found->is_readable;
  if (is_readable && found->source.origin == ACS_FROM_VDSO &&
      acs_rules_from_epilogue(code, rules)) {
    found->fde = (struct acs_fde){.start = site & ~UINT64_C(3), .end = (site | 3) + 1};
    return ACS_FOREIGN_RULES;
  }
  if (!acs_is_interrupted(site))
    return is_readable || acs_can_load(site) ? ACS_FOREIGN_NO_INFO : ACS_FOREIGN_WILD;
  acs_start_rules(rules);
  if (is_readable && is_linker_stub(code)) {
    rules->cfa_offset = stub_has_pushed(code) ? 16 : 0;
    return ACS_FOREIGN_RULES;
  }
  return !is_readable || is_stray_call(registers, site) ? ACS_FOREIGN_RULES : ACS_FOREIGN_NO_INFO;
}

enum acs_foreign_kind acs_find_code(uint64_t site, struct acs_findings *found) {
  const uint64_t pc = acs_pc_of(site);
  if (pc == 0 && !acs_is_interrupted(site))
    return ACS_FOREIGN_END;
  if (pc != 0 && pc == __atomic_load_n(&known_trampoline, __ATOMIC_RELAXED) &&
      is_signal_trampoline(site))
    return ACS_FOREIGN_SIGNAL;

  const bool has_fde = acs_find_fde(site, &found->fde, &found->source);
  const bool inside = has_fde && pc < found->fde.end;
  /* Code may be execute-only, so what a module's FDE describes is not read, unless it may be the
   * trampoline. Nor is the inside of a JIT's function. */
  const enum acs_origin origin = found->source.origin;
  const bool may_be_trampoline = !has_fde || origin == ACS_FROM_VDSO ||
                                 (origin == ACS_FROM_JIT ? !inside : found->fde.is_signal_frame);
  const bool is_readable =
      may_be_trampoline && pc != 0 && (has_fde ? acs_can_read_code(pc) : acs_can_load(pc));
  if (is_readable && is_signal_trampoline(site)) {
    __atomic_store_n(&known_trampoline, pc, __ATOMIC_RELAXED);
    return ACS_FOREIGN_SIGNAL;
  }
  if (!inside && !acs_is_interrupted(site) && is_planted(pc))
    return ACS_FOREIGN_END;
  found->is_readable = is_readable;
  if (!has_fde)
    found->fde = (struct acs_fde){0};
  return ACS_FOREIGN_RULES;
}
