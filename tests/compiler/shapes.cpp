#include "shapes.h"

#include "late_shapes.h"

#include <setjmp.h>
#include <stdarg.h>

#define SHAPE extern "C" [[gnu::noinline]]

namespace {

struct Cleanup {
  ~Cleanup() { escape(this); }
};

// Both ends of an array lie next to the frame's other slots.
[[gnu::always_inline]] inline long call_between_ends(Callback callback, char *bytes, long size) {
  bytes[0] = 2;
  bytes[size - 1] = 3;
  escape(bytes);
  const long result = callback();
  return result + bytes[0] + bytes[size - 1];
}

template <long Size, long Alignment = 16> [[gnu::noinline]] long with_array(Callback callback) {
  alignas(Alignment) char bytes[Size];
  char *volatile address = bytes;
  return call_between_ends(callback, bytes, Size) + reinterpret_cast<long>(address) % Alignment;
}

} // namespace

SHAPE long plain(Callback callback) { return callback() + 1; }

SHAPE long early_exit(Callback callback) {
  if (callback == nullptr)
    return 10;
  return callback() + 1;
}

SHAPE long both_exits(Callback callback) {
  long (*volatile function)(Callback) = early_exit;
  return function(nullptr) + function(callback);
}

SHAPE long several_epilogues(Callback callback) {
  switch (callback() + zero) {
  case 0:
    return twice(3);
  case 1:
    return twice(4) + 1;
  case 2:
    return zero;
  case 3:
    return callback();
  case 4:
    return twice(zero) * 3;
  default:
    return -1;
  }
}

SHAPE long tail_call(Callback callback) { return twice(callback()); }

// With BTI the target must be in x16 or x17, which the epilogue would otherwise use.
SHAPE long indirect_tail_call(Callback callback) {
  static long (*volatile const target)(long) = twice;
  const long value = callback();
  return target(value);
}

SHAPE long must_tail(long a, long b, long c, long d, long e, long f, long g, long h, long i,
                     long callback) {
  static decltype(add_ten) *volatile const target = add_ten;
  const long value = reinterpret_cast<Callback>(callback)();
  [[clang::musttail]] return target(b, c, d, e, f, g, h, i, value, a);
}

SHAPE long variadic(Callback callback, int count, ...) {
  va_list list;
  va_start(list, count);
  long sum = callback();
  while (count-- > 0) {
    sum += va_arg(list, long);
    sum += static_cast<long>(va_arg(list, double));
  }
  va_end(list);
  return sum;
}

SHAPE long stack_arguments(long a, long b, long c, long d, long e, long f, long g, long h, long i,
                           Callback callback) {
  return add_ten(a, b, c, d, e, f, g, h, i, callback()) + i;
}

// SP moves around the call with stack arguments, too.
SHAPE long with_alloca(Callback callback) {
  const long size = 5000 + zero;
  auto *bytes = static_cast<char *>(__builtin_alloca(static_cast<unsigned long>(size)));
  return call_between_ends(callback, bytes, size) + add_ten(0, 0, 0, 0, 0, 0, 0, 0, 0, 1);
}

// It needs a base pointer besides x29, and its landing pad needs both back.
SHAPE long aligned_with_alloca(Callback callback) {
  alignas(256) const Cleanup cleanup;
  const long size = 40 + zero;
  auto *bytes = static_cast<char *>(__builtin_alloca(static_cast<unsigned long>(size)));
  return call_between_ends(callback, bytes, size);
}

#define TEN(each, tens)                                                                            \
  each(tens##0) each(tens##1) each(tens##2) each(tens##3) each(tens##4) each(tens##5)              \
      each(tens##6) each(tens##7) each(tens##8) each(tens##9)
#define THIRTY(each) TEN(each, 1) TEN(each, 2) TEN(each, 3)
#define LOAD(n)                                                                                    \
  long integer##n = n;                                                                             \
  asm volatile("" : "+r"(integer##n));
#define ADD(n) asm volatile("add %0, %0, %1" : "+r"(sum) : "r"(integer##n));
#define LOAD_FLOAT(n)                                                                              \
  double float##n = 1;                                                                             \
  asm volatile("" : "+w"(float##n));
#define ADD_FLOAT(n) sum += static_cast<long>(float##n);

// More values are live than there are registers, so the allocator takes every one that it may.
SHAPE long under_pressure(Callback callback) {
  THIRTY(LOAD)
  TEN(LOAD_FLOAT, 1)
  long sum = callback();
  THIRTY(ADD)
  TEN(ADD_FLOAT, 1)
  return sum;
}

SHAPE long leaf_under_pressure() {
  long sum = 0;
  THIRTY(LOAD)
  THIRTY(ADD)
  return sum;
}

SHAPE long leaf_that_clobbers_x30() {
  asm volatile("mov x30, #0" : : : "x30");
  return 1;
}

SHAPE long leaf_with_large_frame() {
  volatile char bytes[70000];
  bytes[zero] = 1;
  return bytes[0];
}

SHAPE long calls_leaves(Callback callback) {
  return leaf_under_pressure() + leaf_that_clobbers_x30() + leaf_with_large_frame() + callback();
}

namespace {
jmp_buf back;
} // namespace

extern "C" [[noreturn, gnu::noinline]] void never_returns(Callback callback) {
  longjmp(back, static_cast<int>(callback()));
}

SHAPE long calls_noreturn(Callback callback) {
  if (setjmp(back) == 0)
    never_returns(callback);
  return 7;
}

SHAPE long calls_setjmp(Callback callback) {
  jmp_buf unused;
  return setjmp(unused) != 0 ? -1 : twice(callback());
}

// The short modes sign x30 in place, which must not show.
SHAPE long reads_return_address(Callback callback) {
  const long address = reinterpret_cast<long>(__builtin_return_address(0));
  return callback() + (address >> 48);
}

// With -fPIC the access is a call that the source does not show.
thread_local long per_thread = 4;
SHAPE long reads_thread_local(Callback callback) { return callback() + per_thread; }

SHAPE [[clang::preserve_most]] long preserves_most(Callback callback) { return callback() + 1; }

struct Sums {
  long of[3];
};

// Its arguments, its result's address and its nonce leave x16 as the only usual scratch register.
SHAPE [[clang::preserve_most]] Sums short_of_scratch(Callback callback, long size, long c, long d,
                                                     long e, long f, long g, long h) {
  jmp_buf unused;
  escape(__builtin_alloca(static_cast<unsigned long>(size)));
  if (setjmp(unused) != 0)
    return {};
  return {{callback(), c + d + e, f + g + h}};
}

const Shape shapes[] = {
    {"plain", plain, 2},
    {"shrink-wrapped", both_exits, 12},
    {"several epilogues", several_epilogues, 9},
    {"tail call", tail_call, 2},
    {"indirect tail call", indirect_tail_call, 2},
    {"musttail",
     [](Callback callback) {
       return must_tail(1, 2, 3, 4, 5, 6, 7, 8, 9 + zero, reinterpret_cast<long>(callback));
     },
     46},
    {"variadic",
     [](Callback callback) {
       return variadic(callback, 9, 1L, 1., 2L, 2., 3L, 3., 4L, 4., 5L, 5., 6L, 6., 7L, 7., 8L, 8.,
                       9L, 9.);
     },
     91},
    {"stack arguments",
     [](Callback callback) { return stack_arguments(1, 2, 3, 4, 5, 6, 7, 8, 9 + zero, callback); },
     55},
    {"alloca", with_alloca, 7},
    {"over-aligned", with_array<100, 4096>, 6},
    {"over-aligned with alloca", aligned_with_alloca, 6},
    {"small array", with_array<24>, 6},
    {"large frame", with_array<70000>, 6},
    {"frame beyond 16 MiB", with_array<17000000>, 6},
    {"register pressure", under_pressure, 746},
    {"leaves that spill x30", calls_leaves, 738},
    {"noreturn", calls_noreturn, 7, false},
    {"setjmp", calls_setjmp, 2},
    {"return address", reads_return_address, 1},
    {"thread-local", reads_thread_local, 5},
    {"preserve_most", [](Callback callback) { return preserves_most(callback); }, 2},
    {"preserve_most, short of scratch registers",
     [](Callback callback) {
       const Sums sums = short_of_scratch(callback, 24 + zero, 1, 2, 3, 4, 5, 6);
       return sums.of[0] + sums.of[1] + sums.of[2];
     },
     22},
    {"late link, paired save", both_paths<late_paired_save>, 3},
    {"late link, lone save", both_paths<late_lone_save>, 3},
    {"late link, one float saved", both_paths<late_odd_float>, 3},
    {"late link in a loop", both_paths<late_in_loop>, 3},
    {"late link, made twice", both_paths<late_twice>, 3},
    {"late link, tail call", both_paths<late_tail_call>, 3},
    {"late link, jump table", both_paths<late_switch>, 3},
    {"late link, handler", both_paths<late_catch>, 3},
    {"late link, small locals", both_paths<late_with_locals<24>>, 3},
    {"late link, larger locals", both_paths<late_with_locals<300>>, 3},
    {"late link, large frame", both_paths<late_with_locals<5000>>, 3},
    {"COMDAT", in_comdat<3>, 4},
    {}};
