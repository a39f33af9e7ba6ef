/* Jumps that coroutine libraries make, and those like them that must still be refused. */
#include "jump/libraries/foreign.h"
#include "jump/libraries/switcher.h"
#include "scenario.h"

#include <alloca.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STACK_SIZE = 1 << 17 };

static jmp_buf buffer;
static struct coroutine outer, inner;
static int turns;

static FRAME void count_turns(void) {
  for (;;) {
    ++turns;
    coroutine_yield();
  }
}

static void *switch_stacks(void *unused) {
  coroutine_create(&inner, count_turns, malloc(STACK_SIZE), STACK_SIZE);
  for (int turn = 1; turn <= 6; ++turn) {
    coroutine_resume(&inner);
    CHECK(turns == turn);
  }
  return unused;
}

SCENARIO(prebuilt_library_switches_stacks) { switch_stacks(NULL); }

SCENARIO(prebuilt_library_switches_stacks_in_a_thread) {
  pthread_t thread;
  CHECK(pthread_create(&thread, NULL, switch_stacks, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

SCENARIO(prebuilt_library_switches_to_an_array_in_a_live_frame) {
  _Alignas(16) char stack[STACK_SIZE];
  coroutine_create(&inner, count_turns, stack, sizeof stack);
  for (int turn = 1; turn <= 6; ++turn) {
    coroutine_resume(&inner);
    CHECK(turns == turn);
  }
}

static FRAME void switch_from_fiber(void) {
  switch_stacks(NULL);
  _exit(0);
}

SCENARIO(prebuilt_library_switches_between_fibers) {
  coroutine_create(&outer, switch_from_fiber, malloc(STACK_SIZE), STACK_SIZE);
  coroutine_resume(&outer);
  CHECK(false);
}

static void landed(void) { _exit(0); }
static FRAME void jump_by_library(void) { foreign_jump(buffer, 1); }
static FRAME void jump(void) { longjmp(buffer, 1); }

static void expect_refusal(void (*action)(void), const char *part) {
  CHECK(strstr(refusal_of(action), part) != NULL);
}

static FRAME void set_by_library(void) {
  __asm__ volatile("" : : "r"(alloca(4096)) : "memory");
  foreign_set_and_return(buffer, landed);
}

SCENARIO(expired_buffer_of_a_library_on_this_stack_is_refused) {
  set_by_library();
  expect_refusal(jump_by_library, "function that has returned");
  expect_refusal(jump_by_library, "copy stacks or move SP need -facs-longjmp=bound");
}

static FRAME void set_on_fiber(void) {
  if (setjmp(buffer) != 0)
    landed();
  coroutine_yield();
}

static FRAME void library_sets_on_fiber(void) {
  if (foreign_try(buffer, coroutine_yield, 16))
    landed();
}

SCENARIO(protected_code_at_either_end_needs_bound) {
  coroutine_create(&inner, set_on_fiber, malloc(STACK_SIZE), STACK_SIZE);
  coroutine_resume(&inner);
  expect_refusal(jump_by_library, "longjmp to another stack");
  coroutine_create(&inner, library_sets_on_fiber, malloc(STACK_SIZE), STACK_SIZE);
  coroutine_resume(&inner);
  expect_refusal(jump, "longjmp to another stack");
}

static volatile size_t length = 4096;

static FRAME void jump_from_callback(void) { foreign_call(jump); }

SCENARIO(buffer_set_at_a_lower_sp_of_a_live_function) {
  void (*const ways[])(void) = {jump, jump_from_callback};
  for (volatile size_t way = 0; way < 2; ++way) {
    {
      char scratch[length];
      __asm__ volatile("" : : "r"(scratch) : "memory");
      if (setjmp(buffer) != 0)
        continue;
    }
    ways[way]();
    CHECK(false);
  }
}

/* As libdill does it: SP moves to the other stack, and x29 stays behind. */
static FRAME void launch(char *top, void (*body)(void)) {
  char *volatile here = alloca(length);
  here = alloca((size_t)(here - top));
  body();
}

static char stacks[2][STACK_SIZE] __attribute__((aligned(4096)));

static void *launch_upwards(void *unused) {
  if (setjmp(buffer) != 0)
    landed();
  launch(stacks[1] + STACK_SIZE, jump);
  return unused;
}

SCENARIO(jump_back_from_a_stack_entered_by_alloca) {
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stacks[0], STACK_SIZE);
  CHECK(pthread_create(&thread, &attributes, launch_upwards, NULL) == 0);
  pthread_join(thread, NULL);
  CHECK(false);
}

/* By the time that a coroutine jumps, its caller's frame has been reused or copied over. */
static FRAME void wipe_caller_and_jump(void) {
  memset(*(void **)__builtin_frame_address(0), 0x10, 16);
  jump();
}

static void jump_from_launched(void) { launch(stacks[0] + STACK_SIZE, wipe_caller_and_jump); }

SCENARIO(dead_launcher_is_no_corruption) {
  if (setjmp(buffer) != 0)
    CHECK(false);
  expect_refusal(jump_from_launched, "longjmp to another stack");
}

static FRAME void copy_stack_in(void) { wipe_caller_and_jump(); }

SCENARIO(copied_stack_is_told_of_bound) {
  if (setjmp(buffer) != 0)
    CHECK(false);
  expect_refusal(copy_stack_in, "copy stacks or move SP need -facs-longjmp=bound");
}
