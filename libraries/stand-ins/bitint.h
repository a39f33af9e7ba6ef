// GCC passes a _BitInt as an array of limbs, lowest first, and a precision: the number of bits,
// negated if the value is signed. The bits of the last limb that lie beyond it may hold anything.
#ifndef ACS_BITINT_H
#define ACS_BITINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BITINT_INLINE static inline __attribute__((unused))

typedef unsigned __int128 double_limb;

struct bitint {
  const uint64_t *limbs;
  int32_t precision;
};

BITINT_INLINE size_t count_bits(int32_t precision) { return (size_t)__builtin_abs(precision); }
BITINT_INLINE size_t count_limbs(int32_t precision) { return (count_bits(precision) + 63) / 64; }

// The last limb of a value, extended from its precision.
BITINT_INLINE uint64_t extend(uint64_t last, int32_t precision) {
  const size_t spare = -count_bits(precision) % 64;
  return precision < 0 ? (uint64_t)((int64_t)(last << spare) >> spare) : last << spare >> spare;
}

BITINT_INLINE bool is_negative(struct bitint value) {
  const uint64_t last = value.limbs[count_limbs(value.precision) - 1];
  return value.precision < 0 && (int64_t)extend(last, value.precision) < 0;
}

// As if the value had limbs without end.
BITINT_INLINE uint64_t limb_of(struct bitint value, size_t index) {
  const size_t last = count_limbs(value.precision) - 1;
  if (index > last)
    return is_negative(value) ? UINT64_MAX : 0;
  return index == last ? extend(value.limbs[last], value.precision) : value.limbs[index];
}

BITINT_INLINE void negate(uint64_t *limbs, size_t count) {
  bool carry = true;
  for (size_t index = 0; index < count; index++)
    carry = __builtin_add_overflow(~limbs[index], carry, &limbs[index]);
}

// Fills count_limbs(value.precision) limbs. Returns how many it takes to hold the magnitude.
BITINT_INLINE size_t take_magnitude(uint64_t *limbs, struct bitint value) {
  size_t count = count_limbs(value.precision);
  for (size_t index = 0; index < count; index++)
    limbs[index] = limb_of(value, index);
  if (is_negative(value))
    negate(limbs, count);
  while (count != 0 && limbs[count - 1] == 0)
    count--;
  return count;
}

// Stores a magnitude of `count` limbs with its sign, cut or extended to `precision`.
BITINT_INLINE void store_signed(uint64_t *to, int32_t precision, const uint64_t *magnitude,
                                size_t count, bool negative) {
  for (size_t index = 0; index < count_limbs(precision); index++)
    to[index] = index < count ? magnitude[index] : 0;
  if (negative)
    negate(to, count_limbs(precision));
}

#endif
