// What libgcc_s.so.1 exports and compiler-rt lacks, or does otherwise.
// The names and types are GCC's ABI.
#include <stddef.h>
#include <stdint.h>

// Redundant sign bits: the leading bits that equal the sign bit, not counting it.
int __clrsbdi2(int64_t value) {
  uint64_t magnitude = (uint64_t)(value < 0 ? ~value : value);
  return magnitude ? __builtin_clzll(magnitude) - 1 : 63;
}

int __clrsbti2(__int128 value) {
  unsigned __int128 magnitude = (unsigned __int128)(value < 0 ? ~value : value);
  uint64_t high = (uint64_t)(magnitude >> 64);
  uint64_t low = (uint64_t)magnitude;
  if (high)
    return __builtin_clzll(high) - 1;
  return low ? 63 + __builtin_clzll(low) : 127;
}

// Half precision goes through float, which holds every half exactly, and every integer small
// enough to be a finite half. So nothing is rounded twice.
// Volatile, or the optimizer would fold two conversions into a call to the function being defined.
static float through_float(float value) {
  volatile float kept = value;
  return kept;
}

__int128 __fixhfti(_Float16 value) { return (__int128)through_float(value); }

unsigned __int128 __fixunshfti(_Float16 value) { return (unsigned __int128)through_float(value); }

_Float16 __floattihf(__int128 value) { return (_Float16)through_float((float)value); }

_Float16 __floatuntihf(unsigned __int128 value) { return (_Float16)through_float((float)value); }

long double __negtf2(long double value) { return -value; }

static _Complex float widen(_Float16 real, _Float16 imaginary) {
  return __builtin_complex((float)real, (float)imaginary);
}

_Complex _Float16 __mulhc3(_Float16 a, _Float16 b, _Float16 c, _Float16 d) {
  return (_Complex _Float16)(widen(a, b) * widen(c, d));
}

_Complex _Float16 __divhc3(_Float16 a, _Float16 b, _Float16 c, _Float16 d) {
  return (_Complex _Float16)(widen(a, b) / widen(c, d));
}

// GCC's does nothing on Linux, where PT_GNU_STACK decides.
void __enable_execute_stack(void *trampoline) { (void)trampoline; }

// The control block of a variable in emulated thread-local storage.
struct emulated_variable {
  size_t size;
  size_t alignment;
  uintptr_t index;
  const void *initial_value;
};

// Merges one definition of a common variable: the largest size and alignment win, and an initial
// value counts only if it fills the variable.
void __emutls_register_common(struct emulated_variable *variable, size_t size, size_t alignment,
                              const void *initial_value) {
  if (alignment > variable->alignment)
    variable->alignment = alignment;
  if (size < variable->size)
    return;
  if (size > variable->size || initial_value)
    variable->initial_value = initial_value;
  variable->size = size;
}
