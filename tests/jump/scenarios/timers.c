/* A timer whose handler jumps. QEMU delivers a signal between any two instructions only under
 * -singlestep. */
#include "../libraries/foreign.h"
#include "scenario.h"

#include <alloca.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static volatile uint64_t interrupted_pc;
static volatile bool handler_jumps;

static FRAME void on_timer(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  interrupted_pc = ((ucontext_t *)context)->uc_mcontext.pc;
  if (handler_jumps)
    siglongjmp(target, 1);
}

static long spread_in_microseconds = 100;

/* One shot at a time, so that a slow machine still makes progress. */
static void arm(void) {
  const struct itimerval once = {.it_value = {.tv_usec = 20 + random() % spread_in_microseconds}};
  interrupted_pc = 0;
  CHECK(setitimer(ITIMER_REAL, &once, NULL) == 0);
}

static FRAME void shoot_at(void (*work)(void)) {
  if (sigsetjmp(target, 1) != 0)
    return;
  arm();
  while (interrupted_pc == 0)
    work();
  CHECK(!handler_jumps);
}

static void keep_shooting_at(void (*work)(void), bool jumps) {
  handler_jumps = jumps;
  handle(SIGALRM, on_timer, 0);
  for (int shot = 0; shot < 1000; ++shot)
    shoot_at(work);
}

static volatile size_t block_size = 48;

static FRAME void use_odd_frames(void) {
  _Alignas(64) char aligned[5000];
  char *block = alloca(block_size);
  memset(block, 0, block_size);
  memcpy(aligned, block, block_size);
  __asm__ volatile("" : : "r"(aligned) : "memory");
}

static FRAME void call_everything(void) {
  descend(3, use_odd_frames);
  foreign_call(use_odd_frames);
  in_qsort(use_odd_frames);
}

SCENARIO(timer_in_any_code) { keep_shooting_at(call_everything, true); }

static jmp_buf inner;

static FRAME void jump_to_inner(void) { foreign_jump(inner, 1); }
static FRAME void jump_from_foreign_code(void) { EXPECT_JUMP(inner, jump_to_inner()); }

SCENARIO(timer_in_foreign_jump) { keep_shooting_at(jump_from_foreign_code, true); }

static FRAME void take_signal(void) { in_handler(use_odd_frames); }

SCENARIO(timer_in_other_handler) { keep_shooting_at(take_signal, true); }

SCENARIO(timer_that_returns) { keep_shooting_at(take_signal, false); }

/* Both the program and the handler jump to the buffer that the program keeps setting. */
static FRAME void shoot_at_jumps(int save_mask) {
  volatile bool armed = false;
  volatile unsigned landings = 0;
  const uint64_t sp = stack_pointer();
  do {
    if (sigsetjmp(target, save_mask) == 0) {
      if (!armed) {
        armed = true;
        arm();
      }
      jump_to_target();
    }
    CHECK(stack_pointer() == sp);
    ++landings;
  } while (interrupted_pc == 0);
  /* On a slow machine every shot would come before the loop has been round once. */
  if (landings < 2)
    spread_in_microseconds += 10;
  else if (spread_in_microseconds > 100)
    spread_in_microseconds -= 10;
}

enum { RET = (int32_t)0xd65f03c0, BR_X30 = (int32_t)0xd61f03c0 };

/* Shoots until each of the last instructions before the function's `ret` has been interrupted.
 * setjmp writes its seal there, and longjmp changes frames. */
static void interrupt_end_of(const int32_t *code, unsigned length, int save_mask) {
  while (*code != RET)
    ++code;
  /* What comes before a `br` is the landing for a guarded control stack, which does not run here.
   */
  for (unsigned back = 1; back < length; ++back)
    if (*(code - back) == BR_X30)
      length = back;
  handler_jumps = true;
  handle(SIGALRM, on_timer, SA_NODEFER);
  uint64_t missing = (UINT64_C(1) << length) - 1;
  for (int shot = 0; missing != 0; ++shot) {
    CHECK(shot < 200000);
    shoot_at_jumps(save_mask);
    const uint64_t distance = ((uint64_t)code - interrupted_pc) / sizeof *code;
    if (distance < length)
      missing &= ~(UINT64_C(1) << distance);
  }
}

SCENARIO(timer_inside_setjmp) {
  interrupt_end_of((const int32_t *)_setjmp, 32, 0);
  interrupt_end_of((const int32_t *)__sigsetjmp, 32, 1);
}

SCENARIO(timer_inside_longjmp) { interrupt_end_of((const int32_t *)longjmp, 12, 1); }
