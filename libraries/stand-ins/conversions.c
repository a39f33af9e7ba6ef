// GCC 13's conversions to bfloat16, and GCC 14's between _BitInt and floating point.
//
// A value that goes through a wider type on its way is first rounded to odd: cut, with its last bit
// set if anything was lost. The final rounding then comes out as if it were the only one.
#include "bitint.h"

#include <float.h>

#define BIAS (LDBL_MAX_EXP - 1)
#define FRACTION_BITS (LDBL_MANT_DIG - 1)

union quadruple {
  long double value;
  double_limb bits;
};

// Volatile, or the optimizer would fold two conversions into a call to the function being defined.
static __bf16 to_bfloat(float value) {
  volatile float kept = value;
  return (__bf16)kept;
}

// compiler-rt's takes its argument in the wrong register. The compiler does this one inline.
float __extendbfsf2(__bf16 value) { return value; }

__bf16 __trunchfbf2(_Float16 value) { return to_bfloat(value); }

__bf16 __trunctfbf2(long double value) {
  union {
    float value;
    uint32_t bits;
  } near = {(float)value};
  if (__builtin_isless(__builtin_fabsl(value), __builtin_fabsl(near.value)))
    near.bits--;
  if (__builtin_islessgreater(value, near.value))
    near.bits |= 1;
  return to_bfloat(near.value);
}

// The value's leading `width` bits, rounded to odd, and then to a long double.
static long double to_real(struct bitint value, size_t width) {
  uint64_t limbs[count_limbs(value.precision)];
  const size_t count = take_magnitude(limbs, value);
  if (count == 0)
    return 0;
  const size_t length = 64 * count - (size_t)__builtin_clzll(limbs[count - 1]);
  const size_t dropped = length > width ? length - width : 0;
  double_limb kept = 0;
  for (size_t bit = length; bit-- > dropped;)
    kept = kept << 1 | (limbs[bit / 64] >> bit % 64 & 1);
  for (size_t index = 0; index < dropped / 64 && index < count; index++)
    kept |= limbs[index] != 0;
  kept |= (limbs[dropped / 64] & ((UINT64_C(1) << dropped % 64) - 1)) != 0;

  const size_t exponent = dropped < BIAS ? dropped : BIAS;
  const union quadruple scale = {.bits = (double_limb)(BIAS + exponent) << FRACTION_BITS};
  return (long double)(is_negative(value) ? -(__int128)kept : (__int128)kept) * scale.value;
}

long double __floatbitinttf(const uint64_t *limbs, int32_t precision) {
  return to_real((struct bitint){limbs, precision}, LDBL_MANT_DIG + 2);
}

static long double to_wider_type(const void *limbs, int32_t precision) {
  return to_real((struct bitint){limbs, precision}, LDBL_MANT_DIG);
}

double __floatbitintdf(const uint64_t *limbs, int32_t precision) {
  return (double)to_wider_type(limbs, precision);
}

float __floatbitintsf(const uint64_t *limbs, int32_t precision) {
  return (float)to_wider_type(limbs, precision);
}

_Float16 __floatbitinthf(const uint64_t *limbs, int32_t precision) {
  return (_Float16)to_wider_type(limbs, precision);
}

__bf16 __floatbitintbf(const uint64_t *limbs, int32_t precision) {
  return __trunctfbf2(to_wider_type(limbs, precision));
}

__bf16 __floatdibf(int64_t value) { return __trunctfbf2(value); }
__bf16 __floatundibf(uint64_t value) { return __trunctfbf2(value); }

static __bf16 double_limb_to_bfloat(double_limb value, int32_t precision) {
  return __floatbitintbf((const uint64_t[]){(uint64_t)value, (uint64_t)(value >> 64)}, precision);
}

__bf16 __floattibf(__int128 value) { return double_limb_to_bfloat((double_limb)value, -128); }
__bf16 __floatuntibf(double_limb value) { return double_limb_to_bfloat(value, 128); }

static void saturate(uint64_t *limbs, int32_t precision, bool negative) {
  const size_t last = count_limbs(precision) - 1;
  for (size_t index = 0; index <= last; index++)
    limbs[index] = negative ? 0 : UINT64_MAX;
  if (precision < 0)
    limbs[last] ^= UINT64_C(1) << (count_bits(precision) - 1) % 64;
  limbs[last] = extend(limbs[last], precision);
}

// What does not fit, a NaN included, gives the limit on the side of its sign.
void __fixtfbitint(uint64_t *limbs, int32_t precision, long double value) {
  const double_limb bits = (union quadruple){value}.bits;
  const double_limb leading_one = (double_limb)1 << FRACTION_BITS;
  const bool negative = bits >> 127;
  const int64_t exponent = (int64_t)(bits << 1 >> (FRACTION_BITS + 1)) - BIAS;
  if (exponent > BIAS || exponent >= (int64_t)count_bits(precision) - (precision < 0) ||
      (negative && precision > 0)) {
    saturate(limbs, precision, negative);
    return;
  }
  const double_limb significand = leading_one | (bits & (leading_one - 1));
  for (size_t index = 0; index < count_limbs(precision); index++) {
    const int64_t shift = exponent - FRACTION_BITS - 64 * (int64_t)index;
    limbs[index] = 0;
    if (shift > -128 && shift < 64)
      limbs[index] = (uint64_t)(shift < 0 ? significand >> -shift : significand << shift);
  }
  if (negative)
    negate(limbs, count_limbs(precision));
}

void __fixdfbitint(uint64_t *limbs, int32_t precision, double value) {
  __fixtfbitint(limbs, precision, value);
}

void __fixsfbitint(uint64_t *limbs, int32_t precision, float value) {
  __fixtfbitint(limbs, precision, value);
}
