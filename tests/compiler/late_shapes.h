// Functions that need their frame on every path, and their link only on some.
#ifndef COMPILER_LATE_SHAPES_H
#define COMPILER_LATE_SHAPES_H

#include "shapes.h"

// Each returns 1 and makes no call if `calls` is 0. If it is 1, it calls `callback` once and
// returns 2.
using LateShape = long(Callback callback, long calls);
#define LATE_SHAPE(name) [[gnu::noinline]] inline long name(Callback callback, long calls)

// Keeps LLVM from moving the whole frame to where the call is.
#define SAVE(...) asm volatile("" : : : __VA_ARGS__)

extern "C" {

LATE_SHAPE(late_paired_save) {
  SAVE("x19");
  return calls != 0 ? callback() + 1 : 1;
}

LATE_SHAPE(late_lone_save) {
  SAVE("x19", "x20");
  return calls != 0 ? callback() + 1 : 1;
}

LATE_SHAPE(late_odd_float) {
  SAVE("d8");
  return calls != 0 ? callback() + 1 : 1;
}

LATE_SHAPE(late_in_loop) {
  SAVE("x19");
  long sum = 1;
#pragma clang loop unroll(disable)
  for (long turn = 0; turn < 3 + zero; ++turn)
    if (turn == 1 && calls != 0)
      sum += callback();
  return sum;
}

// Too much lies between its calls to be copied.
LATE_SHAPE(late_twice) {
  static volatile long work;
  SAVE("x19");
  long sum = 1;
  if (calls != 0)
    sum += callback();
#pragma clang loop unroll(full)
  for (int count = 0; count < 10; ++count)
    work = work + 1;
  if (calls + zero != 0)
    sum = twice(sum) - 2;
  return sum;
}

LATE_SHAPE(late_tail_call) {
  SAVE("x19");
  static volatile long one = 1;
  return calls != 0 ? twice(callback()) : one;
}

LATE_SHAPE(late_switch) {
  static volatile long cells[4] = {1, 1, 1, 1};
  SAVE("x19");
  // clang-format off
  switch (calls) {
  case 0: return cells[0];
  case 1: return callback() + 1;
  case 2: return cells[1] + 2;
  case 3: return twice(3) + 1;
  case 4: return cells[2] * 5;
  case 5: __builtin_trap();
  case 6: return cells[3] ^ 6;
  case 7: return twice(7);
  case 8: return cells[0] - 8;
  case 9: return cells[1] | 9;
  case 10: return cells[2] & 10;
  case 11: return cells[3] / 11;
  case 12: return cells[0] << 12;
  case 13: return cells[1] >> 13;
  default: __builtin_unreachable();
  }
  // clang-format on
}

LATE_SHAPE(late_catch) {
  SAVE("x19");
  try {
    return calls != 0 ? callback() + 1 : 1;
  } catch (const char *) {
    return -1;
  }
}

} // extern "C"

// The sizes decide where the link's slot lies, and how it is reached.
template <long Size> LATE_SHAPE(late_with_locals) {
  volatile char bytes[Size];
  bytes[0] = 1;
  bytes[Size - 1] = 1;
  asm volatile("" : : "r"(bytes));
  if (calls == 0)
    return bytes[0];
  const long result = callback();
  return result + bytes[Size - 1];
}

// Takes both paths. The result is 3.
template <LateShape shape> long both_paths(Callback callback) {
  return shape(callback, zero) + shape(callback, zero + 1);
}

#endif
