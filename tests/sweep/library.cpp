// Frames in a library that is opened at run time, and that the dynamic linker therefore lists in
// writable memory.
#include "scenarios.h"

extern "C" {
Through through_plain_frame, through_vector_frame, through_frame_with_cfi;
}

FRAME void through_plain_frame(Action *action) { action(); }

FRAME void through_frame_with_cfi(Action *action) {
  asm volatile(".cfi_adjust_cfa_offset 0");
  action();
}

FRAME void through_vector_frame(Action *action) {
  __SVInt64_t vector;
  asm volatile("" : : "r"(&vector) : "memory");
  action();
}
