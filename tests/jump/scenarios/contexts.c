/* The C library's other ways to leave a frame or to return twice. */
#include "scenario.h"

#include <string.h>
#include <unistd.h>

static ucontext_t context;
static volatile int steps;

static FRAME void resume_context(void) { setcontext(&context); }

SCENARIO(getcontext) {
  if (setjmp(target) != 0) {
    CHECK(steps == 3);
    return;
  }
  CHECK(getcontext(&context) == 0);
  descend(3, ++steps < 3 ? resume_context : jump_to_target);
  UNREACHABLE();
}

static ucontext_t scheduler;

static FRAME void yield(void) {
  ++steps;
  CHECK(swapcontext(&context, &scheduler) == 0);
}

static FRAME void yield_and_jump(void) {
  EXPECT_JUMP(target, descend(2, yield); descend(2, yield); descend(2, jump_to_target));
  steps += 10;
}

SCENARIO(swapcontext) {
  prepare_fiber(&context, map_memory(STACK_SIZE), yield_and_jump, &scheduler);
  jmp_buf own;
  for (volatile int round = 0; round < 3; ++round)
    EXPECT_JUMP(own, CHECK(swapcontext(&scheduler, &context) == 0); longjmp(own, 1));
  CHECK(steps == 12);
}

static FRAME void spawn(void) {
  // NOLINTNEXTLINE(bugprone-unsafe-functions): it is what is being tested.
  const pid_t child = vfork();
  if (child == 0)
    _exit(0);
  expect_success(child);
  jump_to_target();
}

SCENARIO(vfork) { EXPECT_JUMP(target, descend(3, spawn)); }

static void note_step(void *digit) { steps = steps * 10 + (int)(intptr_t)digit; }

static void (*end_thread)(void);

static FRAME void push_inner_cleanup(void) {
  pthread_cleanup_push(note_step, (void *)1);
  pthread_cleanup_pop(1);
  pthread_cleanup_push(note_step, (void *)2);
  EXPECT_JUMP(target, jump_to_target());
  descend(3, end_thread);
  pthread_cleanup_pop(0);
}

static FRAME void push_cleanups(void) {
  pthread_cleanup_push(note_step, (void *)3);
  descend(3, push_inner_cleanup);
  pthread_cleanup_pop(0);
}

static void expect_cleanups_after(void (*end)(void)) {
  end_thread = end;
  in_thread(push_cleanups);
  CHECK(steps == 123);
}

static FRAME void exit_thread(void) { pthread_exit(NULL); }

static FRAME void cancel_thread(void) {
  pthread_cancel(pthread_self());
  pause();
}

SCENARIO(cleanup_on_exit) { expect_cleanups_after(exit_thread); }

SCENARIO(cleanup_on_cancel) { expect_cleanups_after(cancel_thread); }

SCENARIO(small_buffer) {
  const size_t size = sizeof((__pthread_unwind_buf_t){0}.__cancel_jmp_buf);
  memset(target, 0x5a, sizeof target);
  if (__sigsetjmp(target, 0) == 0)
    jump_to_target();
  for (const char *byte = (char *)target + size; byte != (char *)(target + 1); ++byte)
    CHECK(*byte == 0x5a);
}

static void count_step(void) { ++steps; }

/* The second call would wait for ever if the jump did not run glibc's cleanup. */
SCENARIO(out_of_pthread_once) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  EXPECT_JUMP(target, pthread_once(&once, jump_to_target));
  CHECK(pthread_once(&once, count_step) == 0 && steps == 1);
}
