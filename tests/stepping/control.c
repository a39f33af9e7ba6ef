/* The stepper must notice unwind information that is wrong at a single instruction. */
#include "stepper.h"

#define HAND_WRITTEN static __attribute__((naked)) void

HAND_WRITTEN exact(void) {
  __asm__("str x19, [sp, #-16]!; .cfi_def_cfa_offset 16; .cfi_offset x19, -16\n"
          "add x19, x19, #1\n"
          "ldr x19, [sp], #16; .cfi_def_cfa_offset 0; .cfi_restore x19\n"
          "ret");
}

HAND_WRITTEN describes_register_late(void) {
  __asm__("str x19, [sp, #-16]!; .cfi_def_cfa_offset 16\n"
          "add x19, x19, #1\n"
          "nop; .cfi_offset x19, -16\n"
          "ldr x19, [sp], #16; .cfi_def_cfa_offset 0; .cfi_restore x19\n"
          "ret");
}

HAND_WRITTEN leaves_epilogue_undescribed(void) {
  __asm__("sub sp, sp, #16; .cfi_def_cfa_offset 16\n"
          "add sp, sp, #16\n"
          "ret");
}

int main(void) {
  if (step_through(exact, 0).failures != 0)
    return 1;
  if (step_through(describes_register_late, 0).failures != 1)
    return 2;
  return step_through(leaves_epilogue_undescribed, 0).failures != 0 ? 0 : 3;
}
