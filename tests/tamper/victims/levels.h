// The frames that depth.cpp corrupts.
#ifndef ACS_TESTS_TAMPER_LEVELS_H
#define ACS_TESTS_TAMPER_LEVELS_H

#include "adversary.h"

constexpr unsigned LEVELS = 10;
// Two more, since a stock unwinder knows the catching frame by its SP alone.
constexpr unsigned OUTERMOST = LEVELS + 1;

inline volatile Frame *frames[OUTERMOST + 1];
inline volatile unsigned cleanups;

struct Counted {
  ~Counted() { cleanups = cleanups + 1; }
};

void innermost();

/// The unwinder has a path for frames with a cleanup and one for frames without.
template <unsigned LEVEL> OWN_FRAME void level() {
  frames[LEVEL] = THIS_FRAME;
  if constexpr (LEVEL == 0) {
    innermost();
  } else if constexpr (LEVEL % 2 == 0) {
    level<LEVEL - 1>();
  } else {
    const Counted cleanup;
    level<LEVEL - 1>();
  }
}

// Each compiler gets frames of both kinds, called by its own and by the other's.
#ifdef WITH_BOTH_COMPILERS
#ifdef __clang__
#define BY_CLANG
#define BY_GCC extern
#else
#define BY_CLANG extern
#define BY_GCC
#endif
BY_GCC template void level<0>();
BY_CLANG template void level<1>();
BY_CLANG template void level<2>();
BY_GCC template void level<3>();
BY_GCC template void level<4>();
BY_CLANG template void level<5>();
BY_CLANG template void level<6>();
BY_GCC template void level<7>();
BY_GCC template void level<8>();
BY_CLANG template void level<9>();
BY_CLANG template void level<10>();
BY_GCC template void level<11>();
#endif

#endif
