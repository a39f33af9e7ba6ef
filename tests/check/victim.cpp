// The functions that the mutation tests damage. Compiled, never run.
#include <setjmp.h>

extern "C" {
int other(int);

int plain(int a) { return other(a) + 1; }

int several_exits(int a, int (*next)(int)) {
  if (a < 0)
    return 0;
  if (other(a) > 1)
    return next(a);
  return other(a + 2) != 0 ? other(a) : 5;
}

// Only the landing pad leads to the second epilogue.
int catches(int a) {
  try {
    return other(a);
  } catch (...) {
  }
  return other(7);
}

// Only the jump table leads to the epilogues.
int switches(int a, int (*next)(int)) {
  switch (other(a)) {
  case 0:
    return other(a) + 1;
  case 1:
    return next(a);
  case 2:
    return other(a * 3);
  case 3:
    return next(a) * 3;
  case 4:
    return other(a) ^ 4;
  case 5:
    return other(other(a));
  case 6:
    return next(a) - 6;
  case 7:
    return other(a) | 7;
  case 8:
    return next(a) & 8;
  case 9:
    return other(a) / 9;
  case 10:
    return next(other(a));
  case 11:
    return other(a) % 11;
  case 12:
    return next(a) << 12;
  case 13:
    return other(next(a));
  default:
    __builtin_unreachable();
  }
}

// Links twice, or not at all.
int links_late(int a, volatile int *cell) {
  asm volatile("" : : : "x19");
  if (*cell != 0)
    a = other(a);
#pragma clang loop unroll(full)
  for (int count = 0; count < 10; ++count)
    *cell = *cell + 1;
  return *cell != 0 ? other(a) + 1 : a;
}

int binds_cfa(unsigned size) {
  auto *cell = static_cast<volatile int *>(__builtin_alloca(size));
  *cell = 1;
  return other(*cell) + 1;
}

int jumps(jmp_buf buffer) { return setjmp(buffer) + 1; } // NOLINT(bugprone-*): never run
}
