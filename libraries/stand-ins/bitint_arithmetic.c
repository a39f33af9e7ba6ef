// GCC 14's multiplication and division of _BitInt.
#include "bitint.h"

// Two's complement makes the low limbs of a product the same for any signs.
void __mulbitint3(uint64_t *product, int32_t precision, const uint64_t *left_limbs,
                  int32_t left_precision, const uint64_t *right_limbs, int32_t right_precision) {
  const struct bitint left = {left_limbs, left_precision};
  const struct bitint right = {right_limbs, right_precision};
  const size_t count = count_limbs(precision);
  for (size_t index = 0; index < count; index++)
    product[index] = 0;
  for (size_t row = 0; row < count; row++) {
    const uint64_t factor = limb_of(left, row);
    double_limb sum = 0;
    for (size_t index = row; index < count && factor != 0; index++) {
      sum = (sum >> 64) + product[index] + (double_limb)factor * limb_of(right, index - row);
      product[index] = (uint64_t)sum;
    }
  }
}

// Both shift by less than a limb.
static void shift_left(uint64_t *limbs, size_t count, unsigned bits) {
  for (size_t index = count; index-- > 0;)
    limbs[index] = limbs[index] << bits | (index != 0 ? limbs[index - 1] >> 1 >> (63 - bits) : 0);
}

static void shift_right(uint64_t *limbs, size_t count, unsigned bits) {
  for (size_t index = 0; index < count; index++)
    limbs[index] =
        limbs[index] >> bits | (index + 1 < count ? limbs[index + 1] << 1 << (63 - bits) : 0);
}

// Divides the `count` + 1 limbs of `window`, and leaves the remainder in them. The divisor's top
// bit is set, so a guess from the leading limbs is too large by two at most.
static uint64_t divide_window(uint64_t *window, const uint64_t *divisor, size_t count) {
  const double_limb guess =
      ((double_limb)window[count] << 64 | window[count - 1]) / divisor[count - 1];
  uint64_t digit = guess > UINT64_MAX ? UINT64_MAX : (uint64_t)guess;
  uint64_t owed = 0;
  for (size_t index = 0; index < count; index++) {
    const double_limb part = (double_limb)digit * divisor[index] + owed;
    owed = (uint64_t)(part >> 64) +
           __builtin_sub_overflow(window[index], (uint64_t)part, &window[index]);
  }
  for (window[count] -= owed; window[count] != 0; digit--) {
    double_limb sum = 0;
    for (size_t index = 0; index < count; index++) {
      sum = (sum >> 64) + window[index] + divisor[index];
      window[index] = (uint64_t)sum;
    }
    window[count] += (uint64_t)(sum >> 64);
  }
  return digit;
}

// A result that is not wanted has the precision 0. As with AArch64's own division, a divisor of
// zero gives a quotient of zero.
void __divmodbitint4(uint64_t *quotient, int32_t quotient_precision, uint64_t *remainder,
                     int32_t remainder_precision, const uint64_t *dividend_limbs,
                     int32_t dividend_precision, const uint64_t *divisor_limbs,
                     int32_t divisor_precision) {
  const struct bitint dividend = {dividend_limbs, dividend_precision};
  const struct bitint divisor = {divisor_limbs, divisor_precision};
  uint64_t rest[count_limbs(dividend_precision) + 1];
  uint64_t digits[count_limbs(dividend_precision)];
  uint64_t by[count_limbs(divisor_precision)];
  const size_t rest_count = take_magnitude(rest, dividend);
  const size_t by_count = take_magnitude(by, divisor);
  size_t digit_count = 0;
  if (by_count != 0 && by_count <= rest_count) {
    const unsigned shift = (unsigned)__builtin_clzll(by[by_count - 1]);
    rest[rest_count] = 0;
    shift_left(rest, rest_count + 1, shift);
    shift_left(by, by_count, shift);
    digit_count = rest_count - by_count + 1;
    for (size_t index = digit_count; index-- > 0;)
      digits[index] = divide_window(&rest[index], by, by_count);
    shift_right(rest, rest_count, shift);
  }
  const bool is_dividend_negative = is_negative(dividend);
  store_signed(quotient, quotient_precision, digits, digit_count,
               is_dividend_negative != is_negative(divisor));
  store_signed(remainder, remainder_precision, rest, rest_count, is_dividend_negative);
}
