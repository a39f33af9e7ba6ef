/* Users of the switcher, which jumps between stacks. */
#include "../libraries/switcher.h"
#include "scenario.h"

#include <stdlib.h>

static struct coroutine first;
static struct coroutine second;
static volatile unsigned trail;

static FRAME void count_and_yield(void) {
  trail = trail * 10 + 1;
  coroutine_yield();
}

static FRAME void run_first(void) {
  for (unsigned depth = 1; depth <= 3; ++depth)
    descend(depth, count_and_yield);
}

/* A jump within a coroutine, to a buffer that has waited through switches. */
static FRAME void run_second(void) {
  EXPECT_JUMP(target, descend(4, coroutine_yield); descend(2, coroutine_yield); jump_to_target());
  trail = trail * 10 + 2;
}

static FRAME void take_turns(void) {
  coroutine_resume(&first);
  coroutine_resume(&second);
}

static void start(void) {
  coroutine_create(&first, run_first, malloc(STACK_SIZE), STACK_SIZE);
  coroutine_create(&second, run_second, map_memory(STACK_SIZE), STACK_SIZE);
}

static FRAME void finish(void) {
  for (unsigned depth = 1; !first.done || !second.done; ++depth)
    descend(depth, take_turns);
  CHECK(trail == 1112);
}

SCENARIO(switching) {
  start();
  finish();
}

SCENARIO(switching_after_fork) {
  start();
  take_turns();
  continue_in_child();
  finish();
}

SCENARIO(switching_between_threads) {
  start();
  in_thread(take_turns);
  finish();
}

static FRAME void set_and_leave_fiber(void) {
  if (setjmp(target) != 0)
    landed();
  swapcontext(&first.start, &second.start);
}

static void jump_into_fiber(void *stack) {
  prepare_fiber(&first.start, stack, set_and_leave_fiber, NULL);
  CHECK(swapcontext(&second.start, &first.start) == 0);
  jump_to_target();
}

static FRAME void jump_into_mapped_fiber(void) { jump_into_fiber(map_memory(STACK_SIZE)); }

SCENARIO(into_static_stack) {
  static char stack[STACK_SIZE];
  jump_into_fiber(stack);
}

SCENARIO(into_mapped_stack) { jump_into_mapped_fiber(); }
SCENARIO(into_mapped_stack_from_thread) { in_thread(jump_into_mapped_fiber); }

SCENARIO(out_of_fiber) {
  EXPECT_JUMP(target, in_fiber(jump_to_target));
  landed();
}
