// Prints what the helpers that GCC 13 to 16 added to libgcc_s.so.1 do, for a comparison of GCC's
// and ours.
#include "find.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LIMBS = 8 };

struct bitint {
  uint64_t limbs[LIMBS];
  int32_t precision;
};

static uint64_t next_random(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005 + 1442695040888963407;
  return state ^ state >> 29;
}

static int32_t random_precision(void) {
  const int32_t bits = 2 + (int32_t)(next_random() % (64 * LIMBS - 1));
  return next_random() % 2 ? bits : -bits;
}

// Runs of ones and zeros reach the carries, the ties and the corrections of a division.
static struct bitint random_bitint(void) {
  struct bitint value = {.precision = random_precision()};
  for (size_t index = 0; index < LIMBS; index++) {
    const uint64_t choices[] = {0, UINT64_MAX, next_random(), UINT64_C(1) << next_random() % 64,
                                UINT64_MAX << next_random() % 64};
    value.limbs[index] = choices[next_random() % (sizeof choices / sizeof *choices)];
  }
  return value;
}

static uint64_t own_bits(const struct bitint *value, int index) {
  const int left = abs(value->precision) - 64 * index;
  return left <= 0 ? 0 : value->limbs[index] & UINT64_MAX >> (left < 64 ? 64 - left : 0);
}

static void print_bitint(const struct bitint *value) {
  for (int index = 0; index < LIMBS; index++)
    printf(" %lx", own_bits(value, index));
}

static void print_bytes(const void *value, size_t size) {
  uint128 bits = 0;
  memcpy(&bits, value, size);
  print_integer(bits);
}

#define PRINT(result) print_bytes((__typeof__(result)[]){result}, sizeof(result))

typedef void multiply(uint64_t *, int32_t, const uint64_t *, int32_t, const uint64_t *, int32_t);
typedef void divide(uint64_t *, int32_t, uint64_t *, int32_t, const uint64_t *, int32_t,
                    const uint64_t *, int32_t);

static void try_arithmetic(struct bitint left, struct bitint right) {
  struct bitint result = {.precision = abs(random_precision())};
  CALL(multiply, "__mulbitint3")(result.limbs, result.precision, left.limbs, left.precision,
                                 right.limbs, right.precision);
  print_bitint(&result);
  right.limbs[0] |= 2;
  // The compiler asks for results that are as wide as the operands.
  struct bitint rest = {.precision = 64 * LIMBS};
  result.precision = 64 * LIMBS;
  CALL(divide, "__divmodbitint4")(result.limbs, result.precision, NULL, 0, left.limbs,
                                  left.precision, right.limbs, right.precision);
  CALL(divide, "__divmodbitint4")(NULL, 0, rest.limbs, rest.precision, left.limbs, left.precision,
                                  right.limbs, right.precision);
  print_bitint(&result);
  print_bitint(&rest);
}

static void try_real(long double value) {
  struct bitint result = {.precision = random_precision()};
  CALL(void(uint64_t *, int32_t, long double), "__fixtfbitint")(result.limbs, result.precision,
                                                                value);
  print_bitint(&result);
  CALL(void(uint64_t *, int32_t, double), "__fixdfbitint")(result.limbs, result.precision,
                                                           (double)value);
  print_bitint(&result);
  CALL(void(uint64_t *, int32_t, float), "__fixsfbitint")(result.limbs, result.precision,
                                                          (float)value);
  print_bitint(&result);
  // _Float16 stands in for __bf16: both travel in the low half of a register.
  PRINT(CALL(_Float16(long double), "__trunctfbf2")(value));
  PRINT(CALL(_Float16(double), "__truncdfbf2")((double)value));
  PRINT(CALL(_Float16(float), "__truncsfbf2")((float)value));
  PRINT(CALL(_Float16(_Float16), "__trunchfbf2")((_Float16)(float)value));
  PRINT(CALL(float(_Float16), "__extendbfsf2")((_Float16)(float)value));
}

static void try_conversions(struct bitint value) {
#define FROM_BITINT(type, name)                                                                    \
  CALL(type(const uint64_t *, int32_t), name)(value.limbs, value.precision)
  const long double real = FROM_BITINT(long double, "__floatbitinttf");
  PRINT(real);
  PRINT(FROM_BITINT(double, "__floatbitintdf"));
  PRINT(FROM_BITINT(float, "__floatbitintsf"));
  PRINT(FROM_BITINT(_Float16, "__floatbitinthf"));
  PRINT(FROM_BITINT(_Float16, "__floatbitintbf"));
  const uint128 wide = (uint128)value.limbs[1] << 64 | value.limbs[0];
  PRINT(CALL(_Float16(uint128), "__floattibf")(wide));
  PRINT(CALL(_Float16(uint128), "__floatuntibf")(wide));
  PRINT(CALL(_Float16(uint64_t), "__floatdibf")(value.limbs[0]));
  PRINT(CALL(_Float16(uint64_t), "__floatundibf")(value.limbs[0]));
  try_real(real);
  try_real(ldexpl(real, -abs(random_precision())));
}

// Blocks 0, 1 and 2 run in a row, and 1 may be skipped.
static void try_path(uint32_t visited) {
  static const uint32_t graph[] = {1, 0, 0, 6, 0, 0, 1, 0, 0, 4, 0, 0, 3, 0, 0, 4, 0, 0};
  void (*check)(size_t, const uint32_t *, const uint32_t *) = find("__hardcfr_check");
  int status = 0;
  fflush(stdout);
  if (fork() == 0) {
    close(STDERR_FILENO);
    check(3, &visited, graph);
    _exit(0);
  }
  wait(&status);
  printf(" %u %s", visited, status == 0 ? "passes" : "traps");
}

static const volatile uint64_t *secret;

static __attribute__((noinline)) void leave_secret(void (*update)(uintptr_t *),
                                                   uintptr_t *watermark) {
  volatile uint64_t words[64] = {[32] = 1};
  update(watermark);
  secret = &words[32];
} // NOLINT(clang-analyzer-core.StackAddressEscape): the test looks at what stays behind.

static void try_scrubbing(void) {
  void (*enter)(uintptr_t *) = find("__strub_enter");
  void (*update)(uintptr_t *) = find("__strub_update");
  void (*leave)(uintptr_t *) = find("__strub_leave");
  uintptr_t watermark = 0;
  enter(&watermark);
  leave_secret(update, &watermark);
  const uint64_t before = *secret;
  leave(&watermark);
  printf(" %lu %lu", before, *secret);
}

// x18 is where GCC passes the enclosing frame.
static __attribute__((naked)) void return_frame(void) { __asm__("mov x0, x18\n\tret"); }

static void try_trampolines(uintptr_t depth) {
  uintptr_t (*trampoline)(void) = NULL;
  CALL(void(uintptr_t, void (*)(void), void *),
       "__gcc_nested_func_ptr_created")(depth, return_frame, (void *)&trampoline);
  if (depth != 0)
    try_trampolines(depth - 1);
  printf(" %lu", trampoline());
  CALL(void(void), "__gcc_nested_func_ptr_deleted")();
}

#define SME(instructions) ".arch_extension sme\n\t" instructions

// Leaves ZA dormant, with 16 slices to save, and has it saved, turned off and restored.
static void try_lazy_save(void) {
  uint128 (*state)(void) = find("__arm_sme_state");
  void (*save)(void) = find("__arm_tpidr2_save");
  void (*disable)(void) = find("__arm_za_disable");
  void (*restore)(void *) = find("__arm_tpidr2_restore");
  _Alignas(16) static uint8_t buffer[17 * 256], copy[sizeof buffer];
  _Alignas(16) uint64_t block[2] = {(uint64_t)buffer, 16};
  for (size_t index = 0; index < sizeof buffer; index++)
    buffer[index] = (uint8_t)next_random();
  const uint128 before = state();
  if (before == 0)
    return;
  __asm__ volatile(SME("smstart za") : : : "memory");
  restore(block);
  block[0] = (uint64_t)copy;
  __asm__ volatile(SME("msr tpidr2_el0, %0") : : "r"(block) : "memory");
  const uint128 dormant = state();
  save();
  const uint8_t first = copy[0];
  copy[0]++;
  disable();
  print_integer(before);
  print_integer(dormant ^ (uint128)(uint64_t)block << 64);
  print_integer(state());
  printf(" %x", first);
  for (size_t index = 0; index < sizeof copy; index++)
    printf(" %x", copy[index]);
}

int main(void) {
  for (int round = 0; round < 3000; round++) {
    try_arithmetic(random_bitint(), random_bitint());
    try_conversions(random_bitint());
  }
  const long double specials[] = {0, -0.5L, INFINITY, -INFINITY, 0x1p127L * (2 - 0x1p-30L)};
  for (size_t index = 0; index < sizeof specials / sizeof *specials; index++)
    try_real(specials[index]);
  for (uint32_t visited = 0; visited < 8; visited++)
    try_path(visited);
  try_scrubbing();
  try_trampolines(300);
  try_trampolines(300);
  try_lazy_save();
  uint64_t (*current_vg)(void) = dlsym(dlopen("libgcc_s.so.1", RTLD_NOW), "__arm_get_current_vg");
  uint64_t vg = 0;
  __asm__(".arch_extension sve\n\tcntd %0" : "=r"(vg));
  // GCC 14 lacks it.
  return current_vg && current_vg() != vg;
}
