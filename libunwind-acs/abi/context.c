/* The Itanium ABI's view of a frame, for personalities, stop functions and tracers. */
#include "walk/step.h"

#include <sys/prctl.h>
#include <unwind.h>

static struct acs_cursor *cursor_of(_Unwind_Context *context) {
  return (struct acs_cursor *)context;
}

uint64_t *acs_register_by_dwarf_number(struct acs_cursor *cursor, int number) {
  enum { PC = 32, RETURN_IS_SIGNED = 34, VG = 46, D0 = 64 };
  if (number == -1 || number == PC)
    return &cursor->regs.pc;
  if (number == RETURN_IS_SIGNED)
    return &cursor->regs.return_is_signed;
  if (number == VG) {
    const long length = acs_syscall(SYS_prctl, PR_SVE_GET_VL, 0, 0, 0);
    if (cursor->vector_granules == 0 && length > 0)
      cursor->vector_granules = (uint64_t)(length & PR_SVE_VL_LEN_MASK) / 8;
    return &cursor->vector_granules;
  }
  if (number >= D0 && number < D0 + 32)
    return &cursor->regs.d[number - D0];
  if (number == -2)
    number = ACS_SP;
  return number >= 0 && number <= ACS_SP ? &cursor->regs.x[number] : NULL;
}

static uint64_t *general_register(_Unwind_Context *context, int number) {
  uint64_t *place = acs_register_by_dwarf_number(cursor_of(context), number);
  if (place == NULL)
    acs_fatal("_Unwind_GetGR or _Unwind_SetGR was given an unknown register");
  return place;
}

/* A walk has described a frame outside the table before it shows it to anyone. */
static struct acs_function function_of(_Unwind_Context *context) {
  struct acs_cursor *cursor = cursor_of(context);
  /* Every personality asks this first. Reading another unwinder's context would lose cleanups. */
  if (cursor->signature != ACS_CURSOR_SIGNATURE)
    acs_fatal("a second unwinder is at work in this process; load our libgcc_s.so.1 before GCC's");
  struct acs_function function = cursor->function;
  if (cursor->site - function.start >= function.end - function.start ||
      acs_find_entry(cursor->site) != NULL)
    acs_describe(cursor, &function);
  return function;
}

ACS_EXPORT uintptr_t _Unwind_GetGR(_Unwind_Context *context, int number) {
  return *general_register(context, number);
}

ACS_EXPORT void _Unwind_SetGR(_Unwind_Context *context, int number, uintptr_t value) {
  *general_register(context, number) = value;
}

ACS_EXPORT uintptr_t _Unwind_GetIP(_Unwind_Context *context) { return cursor_of(context)->regs.pc; }

ACS_EXPORT uintptr_t _Unwind_GetIPInfo(_Unwind_Context *context, int *is_before_instruction) {
  *is_before_instruction = acs_is_interrupted(cursor_of(context)->site);
  return cursor_of(context)->regs.pc;
}

/* Only a request: the final jump decides whether the frame may go there. */
ACS_EXPORT void _Unwind_SetIP(_Unwind_Context *context, uintptr_t value) {
  cursor_of(context)->regs.pc = value;
}

/* The callee's CFA, which is this frame's SP, as in libgcc and LLVM's libunwind. */
ACS_EXPORT uintptr_t _Unwind_GetCFA(_Unwind_Context *context) {
  return cursor_of(context)->regs.x[ACS_SP];
}

ACS_EXPORT uintptr_t _Unwind_GetLanguageSpecificData(_Unwind_Context *context) {
  return function_of(context).lsda;
}

ACS_EXPORT uintptr_t _Unwind_GetRegionStart(_Unwind_Context *context) {
  return function_of(context).start;
}

/* AArch64 has neither base, and libgcc answers 0. */
ACS_EXPORT uintptr_t _Unwind_GetDataRelBase(_Unwind_Context *context) {
  (void)context;
  return 0;
}

ACS_EXPORT uintptr_t _Unwind_GetTextRelBase(_Unwind_Context *context)
    __attribute__((alias("_Unwind_GetDataRelBase")));
