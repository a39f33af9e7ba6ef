// The shared library: a callback, a jump, and what libgcc's helpers do.
#include "corpus.h"

#include <stdatomic.h>

static atomic_int calls;
static _Thread_local int bumps;

int library_call(int (*function)(int), int argument) {
  atomic_fetch_add(&calls, 1);
  return function(argument) + calls;
}

void library_jump(jmp_buf buffer, int value) { longjmp(buffer, value); }

int library_bump_thread_local(void) { return ++bumps; }

unsigned library_divide(unsigned shift, unsigned divisor) {
  const long double half = (long double)divisor / 2;
  return (unsigned)(((__uint128_t)1 << shift) / divisor % 1000) + (unsigned)(half * half);
}
