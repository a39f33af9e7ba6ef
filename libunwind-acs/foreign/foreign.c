#include "foreign/foreign.h"

#define MOV_X8_RT_SIGRETURN 0xd2801168U
#define SVC_0 0xd4000001U

/* Known by its code, since neither the vDSO's trampoline nor QEMU's has usable CFI. The word at
 * the PC is readable. */
static bool is_signal_trampoline(uint64_t site) {
  const uint32_t *code = (const uint32_t *)acs_pc_of(site);
  if (acs_is_interrupted(site) && code[0] == SVC_0)
    return acs_is_readable((uint64_t)&code[-1]) && code[-1] == MOV_X8_RT_SIGRETURN;
  return code[0] == MOV_X8_RT_SIGRETURN && acs_is_readable((uint64_t)&code[1]) && code[1] == SVC_0;
}

/* Linkers write no CFI for PLT entries and range thunks, nor clang for those of -mharden-sls. Those
 * only compute x16 and x17 and branch there, so until then the caller's frame is as the call left
 * it. */
static bool is_linker_stub(uint64_t pc) {
  enum { LONGEST_STUB = 6 };
  for (unsigned index = 0; index < LONGEST_STUB && acs_is_readable(pc); ++index, pc += 4) {
    const uint32_t word = *(const uint32_t *)pc;
    const bool branches = (word & 0xffffffdf) == 0xd61f0200; /* br x16, br x17 */
    const bool is_hint = (word & 0xfffff01f) == 0xd503201f;  /* bti, autia1716, nop */
    const bool computes = (word & 0x1c000000) == 0x10000000; /* adrp, add, movz */
    const bool loads = (word & 0xffc00000) == 0xf9400000 || word >> 24 == 0x58;
    const bool copies = (word & 0xffe0ffe0) == 0xaa0003e0; /* mov */
    if (branches)
      return true;
    if (!is_hint && !((computes || loads || copies) && (word & 0x1e) == 16))
      return false;
  }
  return false;
}

/* A call through a bad pointer is interrupted at its target, with x30 just behind the call. */
static bool is_stray_call(const struct acs_cursor *cursor) {
  const uint64_t call = cursor->regs.x[ACS_LR] - 4;
  if (call % 4 != 0 || !acs_is_readable(call))
    return false;
  const uint32_t word = *(const uint32_t *)call;
  return (word & 0xfffffc1f) == 0xd63f0000 && cursor->regs.x[word >> 5 & 31] == cursor->regs.pc;
}

/* A return address that no call made, as makecontext gives to a fiber's first function. */
static __attribute__((noinline)) bool is_start_of_function(uint64_t pc) {
  unw_proc_info_t info;
  return !(acs_is_readable(pc - 4) && acs_is_call(((const uint32_t *)pc)[-1])) &&
         acs_engine_describe_address(pc, &info) && info.start_ip == pc;
}

/* The engine gives a base only for a loaded object, whose code needs no probing. */
static bool is_in_object(const unw_proc_info_t *info, uint64_t pc) {
  return info != NULL && info->extra != 0 && pc < info->end_ip;
}

enum acs_foreign acs_describe_foreign(struct acs_cursor *cursor) {
  const uint64_t pc = acs_pc_of(cursor->site);
  const bool interrupted = acs_is_interrupted(cursor->site);
  cursor->function = (struct acs_function){0};
  if (pc == 0 && !interrupted)
    return ACS_FOREIGN_END;

  /* The trampoline comes before any new look-up, which would fail and so take the engine's lock. */
  const bool looked_up = acs_engine_stands_on(cursor);
  const bool readable = pc != 0 && ((looked_up && is_in_object(acs_engine_describe(cursor), pc)) ||
                                    acs_is_readable(pc));
  if (readable && is_signal_trampoline(cursor->site)) {
    cursor->function = (struct acs_function){.start = pc, .end = pc + 4};
    return ACS_FOREIGN_SIGNAL;
  }
  const unw_proc_info_t *info = acs_engine_describe(cursor);
  if (readable && !is_in_object(info, pc) && !interrupted && is_start_of_function(pc))
    return ACS_FOREIGN_END;
  if (info != NULL) {
    cursor->function =
        (struct acs_function){info->start_ip, info->end_ip, info->lsda, info->handler};
    return ACS_FOREIGN_DWARF;
  }
  if (interrupted && (!readable || is_linker_stub(pc) || is_stray_call(cursor)))
    return ACS_FOREIGN_STUB;
  return readable || acs_is_readable(cursor->site) ? ACS_FOREIGN_NO_INFO : ACS_FOREIGN_WILD;
}

static enum acs_step step_signal(struct acs_cursor *cursor) {
  const uint64_t sp = cursor->regs.x[ACS_SP];
  const ucontext_t *context = acs_context_at(sp);
  acs_doubt_stack(cursor, sp);
  if (!acs_stack_holds(cursor, (uint64_t)context, (uint64_t)context + ACS_CONTEXT_EXTENT) ||
      !acs_makes_progress(cursor, sp, context->uc_mcontext.sp))
    return ACS_STEP_WILD;
  acs_load_context(cursor, context);
  return ACS_STEP_DONE;
}

static enum acs_step step_stub(struct acs_cursor *cursor) {
  const uint64_t ret = cursor->regs.x[ACS_LR];
  if (ret % 4 != 0)
    return ACS_STEP_WILD;
  cursor->regs.pc = ret;
  cursor->site = ret - 1;
  return ret != 0 ? ACS_STEP_DONE : ACS_STEP_END;
}

static enum acs_step step(struct acs_cursor *cursor, enum acs_foreign kind) {
  switch (kind) {
  case ACS_FOREIGN_DWARF:
    return acs_engine_step(cursor);
  case ACS_FOREIGN_SIGNAL:
    return step_signal(cursor);
  case ACS_FOREIGN_STUB:
    return step_stub(cursor);
  case ACS_FOREIGN_END:
    return ACS_STEP_END;
  case ACS_FOREIGN_NO_INFO:
    return ACS_STEP_NO_INFO;
  case ACS_FOREIGN_WILD:
    break;
  }
  return ACS_STEP_WILD;
}

enum acs_step acs_step_foreign(struct acs_cursor *cursor, enum acs_foreign kind) {
  const enum acs_step status = step(cursor, kind);
  cursor->depth += status == ACS_STEP_DONE;
  return status;
}
