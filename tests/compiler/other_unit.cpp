#include "shapes.h"

long zero;

void escape(const volatile void *address) noexcept { asm volatile("" : : "r"(address) : "memory"); }

long add_ten(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j) {
  return a + b + c + d + e + f + g + h + i + j;
}

long twice(long value) { return 2 * value; }

Callback keep_callback;
long calls_comdat() { return in_comdat<3>(keep_callback); }
