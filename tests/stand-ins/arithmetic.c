// Prints what the libgcc_s.so.1 in this process computes, for a comparison of GCC's and ours.
#include "find.h"

#include <math.h>

typedef _Complex _Float16 complex_half(_Float16, _Float16, _Float16, _Float16);

static void print_real(double value) { printf(" %a", isnan(value) ? NAN : value); }

static void try_integer(__int128 value) {
  print_integer((uint128)CALL(int(int64_t), "__clrsbdi2")((int64_t)value));
  print_integer((uint128)CALL(int(__int128), "__clrsbti2")(value));
  print_real(CALL(_Float16(__int128), "__floattihf")(value));
  print_real(CALL(_Float16(uint128), "__floatuntihf")((uint128)value));
  print_real((double)CALL(long double(long double), "__negtf2")((long double)value));
  // Two of compiler-rt's, to show that they are reachable too.
  print_integer(CALL(uint128(uint128, uint128), "__udivti3")((uint128)value, 7));
  print_real(CALL(double(__int128), "__floattidf")(value));
}

static void try_half(_Float16 value) {
  if (!isfinite((float)value))
    return;
  print_integer((uint128)CALL(__int128(_Float16), "__fixhfti")(value));
  if (value >= 0)
    print_integer(CALL(uint128(_Float16), "__fixunshfti")(value));
}

static void try_complex(const char *name, _Float16 a, _Float16 b) {
  _Complex _Float16 result = CALL(complex_half, name)(a, 3, b, -2);
  print_real(__real__ result);
  print_real(__imag__ result);
}

static void try_common_variable(void) {
  static const uintptr_t definitions[][3] = {
      {8, 4, 1}, {8, 2, 0}, {4, 16, 2}, {16, 1, 0}, {16, 1, 3}};
  uintptr_t variable[4] = {0};
  for (size_t i = 0; i < sizeof definitions / sizeof *definitions; i++) {
    CALL(void(void *, size_t, size_t, uintptr_t), "__emutls_register_common")(
        variable, definitions[i][0], definitions[i][1], definitions[i][2]);
    for (int word = 0; word < 4; word++)
      print_integer(variable[word]);
  }
}

int main(void) {
  for (int bit = 0; bit < 128; bit++)
    for (int offset = -3; offset <= 3; offset++) {
      uint128 value = ((uint128)1 << bit) + (uint128)offset;
      try_integer((__int128)value);
      try_integer((__int128)-value);
    }
  for (uint32_t bits = 0; bits <= UINT16_MAX; bits += 97) {
    union {
      uint16_t bits;
      _Float16 value;
    } half = {(uint16_t)bits};
    try_half(half.value);
  }
  const _Float16 parts[] = {0, 2, -0.5F16, 6, (_Float16)INFINITY};
  for (size_t i = 0; i < 25; i++) {
    try_complex("__mulhc3", parts[i / 5], parts[i % 5]);
    try_complex("__divhc3", parts[i / 5], parts[i % 5]);
  }
  try_common_variable();
  return 0;
}
