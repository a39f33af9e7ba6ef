// Frames and control flow of every shape that acs-check must accept. Compiled, never run.
#include <alloca.h>
#include <arm_neon.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

int use(const void *);
int other(int);
int absent(int) __attribute__((weak));
extern _Thread_local int per_thread;

int leaf(int a) { return a + 1; }

int leaf_with_stack(int a) {
  volatile int cells[64] = {0};
  return cells[a];
}

int leaf_with_saves(int a, int (*next)(int)) {
  if (a == 0)
    return 0;
  __asm__ volatile("" ::: "x19", "x20", "d8");
  return next(a);
}

int shrink_wrapped(int a) { return a < 3 ? a : other(a) + other(a + 1); }

int tail_calls(int a, int (*next)(int)) {
  if (other(a) > 1)
    return next(a);
  return other(a + 2) != 0 ? other(a) : use(&per_thread);
}

int calls_weak_function(int a) { return absent ? absent(a) : other(a) + 1; }

int switches(int a, int (*next)(int)) {
  switch (a) {
  case 0:
    return 7;
  case 1:
    return other(1) + 1;
  case 2:
    return next(2);
  case 3:
    abort();
  case 4:
    while (other(a) != 0)
      a++;
    return a;
  case 5:
    return other(other(5));
  case 6:
    __builtin_trap();
  case 7:
  case 8:
    return use(0);
  case 9:
    return other(a) * 9;
  case 10:
    return other(10);
  case 11:
    return next(11) - 1;
  case 12:
    return next(a * a);
  case 13:
    return other(13) ^ 5;
  default:
    __builtin_unreachable();
  }
}

int computed_goto(const unsigned char *code) {
  static const void *const labels[] = {&&add, &&call, &&done};
  int total = 0;
  goto *labels[*code++];
add:
  total++;
  goto *labels[*code++];
call:
  total += other(total);
  goto *labels[*code++];
done:
  return total;
}

int asm_goto(int a) {
  __asm__ goto("cbz %w0, %l1" : : "r"(a) : : zero);
  return other(a) + 1;
zero:
  return 0;
}

int variable_size(unsigned size) {
  char cells[size];
  return use(cells) + use(alloca(size));
}

int realigned(unsigned size) {
  _Alignas(256) char cells[300] = {0};
  return use(cells) + use(alloca(size));
}

int large(void) {
  char cells[70000];
  cells[0] = 0;
  return use(cells) + 1;
}

int huge(void) {
  char cells[40000000];
  cells[0] = 0;
  return use(cells) + 1;
}

int jumps_with_variable_size(unsigned size) {
  jmp_buf buffer;
  return setjmp(buffer) != 0 ? 0 : use(alloca(size));
}

int links_late_in_computed_goto(const unsigned char *code) {
  static const void *const labels[] = {&&add, &&trap, &&call, &&done};
  volatile int total = 0;
  goto *labels[*code++];
add:
  total = total + 1;
  goto *labels[*code++];
trap:
  __builtin_trap();
call:
  return other(total) + 1;
done:
  return total;
}

int variadic(int count, ...) {
  va_list values;
  va_start(values, count);
  const int result = use(&values) + va_arg(values, int);
  va_end(values);
  return result;
}

double keeps_floats(double a, double b) { return a * other(1) + b * other(2) + a; }

long double soft_float(long double a, long double b) { return a * b + a / b; }

int jumps(int a) {
  jmp_buf buffer;
  if (setjmp(buffer) != 0)
    return other(a);
  if (use(buffer) != 0)
    longjmp(buffer, 1);
  return 3;
}

_Noreturn void never_returns(int a) { exit(other(a)); }

int fails_in_two_ways(const int *const *cell, int a) {
  const int *found = __builtin_expect(a == 9, 1) ? *cell : 0;
  if (!found || (*found & 16) == 0)
    exit(a);
  return found[2];
}

void ends_unreachably(int a) {
  other(a);
  __builtin_unreachable();
}

void is_unreachable(void) { __builtin_unreachable(); }

int breaks_into_debugger(int a) {
  __builtin_debugtrap();
  return other(a) + 1;
}

int spins(int a) {
  other(a);
  __asm__ volatile("b .");
  return a;
}

void *return_address(void) {
  other(0);
  return __builtin_return_address(0);
}

int atomics(int *cell) { return other(__atomic_fetch_add(cell, 1, __ATOMIC_SEQ_CST)) + 1; }

__attribute__((preserve_most)) int preserves_most(int a) { return other(a) + 1; }
__attribute__((preserve_all)) int preserves_all(int a) { return preserves_most(a) + other(a); }

__attribute__((aarch64_vector_pcs)) float32x4_t keeps_vectors(float32x4_t a) {
  other(0);
  return a;
}

__attribute__((target("sve"))) __SVInt32_t scalable(__SVInt32_t a) {
  const __SVInt32_t copy = a;
  use(&copy);
  return a;
}

__attribute__((swiftasynccall)) void pops_arguments(long, long, long, long, long, long, long, long,
                                                    long, long);

int callee_pops(long a) {
  pops_arguments(a, a, a, a, a, a, a, a, a, a);
  return other(0) + 1;
}
