/* Jumps that glibc allows. */
#include "../libraries/foreign.h"
#include "scenario.h"

#include <alloca.h>
#include <stdlib.h>
#include <string.h>

typedef void jump_function(jmp_buf buffer, int value);
jump_function __longjmp_chk;

static FRAME void jump_with(jump_function *jump, int value) {
  jump_function *volatile pointer = jump;
  pointer(target, value);
  UNREACHABLE();
}

/* Each way to set a buffer, and whether it saves the signal mask. */
#define TRY_SETTER(call, saves_mask)                                                               \
  do {                                                                                             \
    set_blocked(SIGUSR1, true);                                                                    \
    set_blocked(SIGUSR2, false);                                                                   \
    if ((call) != 7) {                                                                             \
      set_blocked(SIGUSR1, false);                                                                 \
      set_blocked(SIGUSR2, true);                                                                  \
      jump_with(jump, 7);                                                                          \
    }                                                                                              \
    CHECK(is_blocked(SIGUSR1) == (saves_mask) && is_blocked(SIGUSR2) != (saves_mask));             \
  } while (0)

static FRAME void try_every_setter(jump_function *jump) {
  TRY_SETTER(setjmp(target), false);
  TRY_SETTER((setjmp)(target), true);
  TRY_SETTER(_setjmp(target), false);
  TRY_SETTER(sigsetjmp(target, 1), true);
  TRY_SETTER(sigsetjmp(target, 0), false);
  TRY_SETTER(__sigsetjmp(target, 2), true);
  TRY_SETTER(__sigsetjmp(target, 0), false);
}

SCENARIO(every_pair_of_names) {
  try_every_setter(longjmp);
  try_every_setter(_longjmp);
  try_every_setter(siglongjmp);
  try_every_setter(__longjmp_chk);
}

static FRAME int value_after_jump_with(int value) {
  static volatile bool jumped;
  jumped = false;
  const int result = setjmp(target);
  if (jumped)
    return result;
  CHECK(result == 0);
  jumped = true;
  longjmp(target, value);
}

SCENARIO(values) {
  CHECK(value_after_jump_with(0) == 1);
  CHECK(value_after_jump_with(1) == 1);
  CHECK(value_after_jump_with(-1) == -1);
  CHECK(value_after_jump_with(INT32_MIN) == INT32_MIN);
}

SCENARIO(many_jumps) {
  volatile unsigned jumps = 0;
  setjmp(target);
  if (++jumps < 1000) {
    descend(jumps % 7, jump_to_target);
    UNREACHABLE();
  }
}

SCENARIO(deep_stack) { EXPECT_JUMP(target, descend(100000, jump_to_target)); }

SCENARIO(several_buffers) {
  jmp_buf first;
  jmp_buf second;
  jmp_buf third;
  volatile int trail = 0;
  if (setjmp(first) != 0) {
    trail = trail * 10 + 1;
    longjmp(third, 1);
  }
  if (setjmp(second) != 0) {
    trail = trail * 10 + 2;
    longjmp(first, 1);
  }
  EXPECT_JUMP(third, longjmp(second, 1));
  CHECK(trail == 21);
}

static FRAME int nest(int depth, jmp_buf chosen) {
  jmp_buf own;
  if (setjmp(own) != 0)
    return depth;
  if (depth == 9)
    longjmp(chosen, 1);
  return nest(depth + 1, depth == 4 ? own : chosen);
}

SCENARIO(recursive_setter) { CHECK(nest(0, target) == 4); }

static FRAME void borrow_target(void) {
  jmp_buf saved;
  memcpy(saved, target, sizeof saved);
  EXPECT_JUMP(target, descend(2, jump_to_target));
  memcpy(target, saved, sizeof saved);
  jump_to_target();
}

SCENARIO(copied_buffer) {
  EXPECT_JUMP(target, borrow_target());
  jmp_buf copy;
  EXPECT_JUMP(target, memcpy(copy, target, sizeof copy); memset(target, 0, sizeof target);
              longjmp(copy, 1));
}

static volatile size_t block_size = 5000;

static FRAME void fill(char *block) {
  memset(block, 0x5a, block_size);
  __asm__ volatile("" : : "r"(block) : "memory");
}

SCENARIO(alloca_before_and_after) {
  char *volatile before = alloca(block_size);
  fill(before);
  const uint64_t sp = stack_pointer();
  EXPECT_JUMP(target, fill(alloca(block_size)); descend(3, jump_to_target));
  CHECK(stack_pointer() == sp && before[0] == 0x5a && before[block_size - 1] == 0x5a);
}

static FRAME void jump_from_odd_frame(void) {
  _Alignas(4096) char aligned[100000];
  char variable[block_size];
  fill(aligned);
  fill(variable);
  jump_to_target();
}

SCENARIO(odd_frames) {
  _Alignas(256) char aligned[5000];
  fill(aligned);
  EXPECT_JUMP(target, descend(2, jump_from_odd_frame));
  CHECK(aligned[block_size - 1] == 0x5a);
}

#define INTEGERS(each)                                                                             \
  each(19) each(20) each(21) each(22) each(23) each(24) each(25) each(26) each(27)
#define FLOATS(each) each(8) each(9) each(10) each(11) each(12) each(13) each(14) each(15)
#define SET_INTEGER(n) __asm__ volatile("mov x" #n ", #-1" : : : "x" #n);
#define SET_FLOAT(n) __asm__ volatile("fmov d" #n ", #-1.0" : : : "d" #n);
#define HOLD_INTEGER(n)                                                                            \
  register long x##n __asm__("x" #n) = n;                                                          \
  __asm__ volatile("" : "+r"(x##n));
#define HOLD_FLOAT(n)                                                                              \
  register double d##n __asm__("d" #n) = n;                                                        \
  __asm__ volatile("" : "+w"(d##n));
#define CHECK_INTEGER(n) CHECK(x##n == (n));
#define CHECK_FLOAT(n) CHECK(d##n == (n));

static FRAME void clobber_and_jump(void) {
  INTEGERS(SET_INTEGER)
  FLOATS(SET_FLOAT)
  jump_to_target();
}

/* It uses no callee-saved register, so only the jump can restore its caller's. */
static FRAME void set_then_clobber(void) {
  if (setjmp(target) == 0)
    clobber_and_jump();
}

SCENARIO(callee_saved_registers) {
  INTEGERS(HOLD_INTEGER)
  FLOATS(HOLD_FLOAT)
  set_then_clobber();
  INTEGERS(CHECK_INTEGER)
  FLOATS(CHECK_FLOAT)
}

SCENARIO(out_of_qsort) { EXPECT_JUMP(target, in_qsort(jump_to_target)); }

static FRAME void set_and_jump(void) { EXPECT_JUMP(target, descend(3, jump_to_target)); }

SCENARIO(within_callbacks) {
  in_qsort(set_and_jump);
  in_handler(set_and_jump);
  in_thread(set_and_jump);
}

static bool jumped_before_main;

/* glibc passes a constructor the program's arguments. */
__attribute__((constructor)) static void before_main(int argc, char **argv) {
  jumped_before_main = argc == 2 && strcmp(argv[1], "outside_main") == 0;
  if (jumped_before_main)
    set_and_jump();
}

SCENARIO(outside_main) {
  CHECK(jumped_before_main);
  CHECK(atexit(set_and_jump) == 0 && atexit(jump_to_target) == 0);
  EXPECT_JUMP(target, exit(EXIT_FAILURE));
}

static FRAME void jump_in_foreign_code(void) { foreign_jump(target, 1); }

SCENARIO(set_by_foreign_code) {
  CHECK(foreign_try(target, jump_to_target, 0) == 1);
  CHECK(foreign_try(target, jump_to_target, block_size) == 1);
  CHECK(foreign_try(target, jump_in_foreign_code, 0) == 1);
}

SCENARIO(used_by_foreign_code) { EXPECT_JUMP(target, descend(3, jump_in_foreign_code)); }

SCENARIO(across_foreign_code) { EXPECT_JUMP(target, foreign_call(jump_to_target)); }

/* The compiler cannot see that this function calls setjmp, so it gets no nonce. */
static FRAME void set_through_pointer(void (*jump)(void)) {
  int (*volatile set)(jmp_buf) = _setjmp;
  if (set(target) == 0)
    descend(3, jump);
}

SCENARIO(setjmp_through_pointer) { set_through_pointer(jump_to_target); }

SCENARIO(set_before_fork) {
  EXPECT_JUMP(target, descend(3, continue_in_child); descend(3, jump_to_target));
}

static FRAME void fork_and_jump(void) {
  continue_in_child();
  jump_to_target();
}

SCENARIO(set_through_pointer_before_fork) { set_through_pointer(fork_and_jump); }

SCENARIO(set_by_foreign_code_before_fork) { CHECK(foreign_try(target, fork_and_jump, 0) == 1); }
