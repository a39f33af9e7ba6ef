/* The Itanium ABI's view of a frame, for personalities, stop functions and tracers. */
#include "abi/context.h"

#include "abi/registers.h"
#include "walk/cursor_step.h"

#include <unwind.h>

static struct acs_cursor *cursor_of(_Unwind_Context *context) {
  return (struct acs_cursor *)context;
}

ACS_INLINE uint64_t *general_register(_Unwind_Context *context, int number) {
  uint64_t *place = acs_register_by_dwarf_number(cursor_of(context), number);
  if (place == NULL)
    acs_fatal("_Unwind_GetGR or _Unwind_SetGR was given an unknown register");
  return place;
}

static __attribute__((noinline)) struct acs_function describe(struct acs_cursor *cursor) {
  union acs_foreign foreign;
  acs_describe_frame(cursor, &foreign);
  return cursor->function;
}

/* The cursor is only a hint, so the table is asked first. */
ACS_INLINE struct acs_function function_of(_Unwind_Context *context) {
  struct acs_cursor *cursor = cursor_of(context);
  /* Every personality asks this first. Reading another unwinder's context would lose cleanups. */
  if (cursor->signature != ACS_CURSOR_SIGNATURE)
    acs_fatal("a second unwinder is at work in this process; load our libgcc_s.so.1 before GCC's");
  const struct acs_entry *entry = acs_find_entry(cursor->site);
  if (entry != NULL)
    return acs_function_of_entry(entry);
  const struct acs_function function = cursor->function;
  return cursor->site - function.start < function.end - function.start ? function
                                                                       : describe(cursor);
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
void acs_set_ip(_Unwind_Context *context, uintptr_t value) { cursor_of(context)->regs.pc = value; }

ACS_EXPORT __typeof__(_Unwind_SetIP) _Unwind_SetIP __attribute__((alias("acs_set_ip")));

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
