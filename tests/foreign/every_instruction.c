/* A profiler's backtrace, and a siglongjmp, at every instruction of code whose CFI is missing or
 * wrong: the PLT, the lazy resolver, the context functions and the vDSO. */
#include "scenario.h"
#include "stepping/instruction.h"

#include <acs.h>
#include <dlfcn.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/auxv.h>
#include <time.h>
#include <unistd.h>

int call_lazily(void);

enum { START = 1, STOP, LANDED, RESTORED };
#define TELL(message) __asm__ volatile("brk %0" : : "i"(message) : "memory")
#define BRK(number) (0xd4200000U | (number) << 5)

static sigjmp_buf back;
static const void *outer_return;
static unsigned long observed, in_vdso;
static bool uses_fiber, may_be_hidden;
static char fiber_stack[1 << 16] __attribute__((aligned(16)));

static bool is_new(uint64_t pc) {
  static uint64_t seen[1 << 14];
  uint64_t *slot = &seen[pc / 4 % (sizeof seen / sizeof *seen)];
  const bool was_there = *slot == pc;
  *slot = pc;
  return !was_there;
}

static void check_backtraces(const mcontext_t *context) {
  ++observed;
  in_vdso += context->pc - getauxval(AT_SYSINFO_EHDR) < 0x4000;
  if (may_be_hidden && acs_verify_chain() == ACS_NO_UNWIND_INFO)
    return;
  if (uses_fiber ? acs_verify_chain() == ACS_OK : backtraces_reach(outer_return))
    return;
  Dl_info place = {.dli_fname = "?"};
  dladdr((void *)context->pc, &place);
  dprintf(2, "%s+%#llx: wrong backtrace\n", place.dli_fname,
          context->pc - (uint64_t)place.dli_fbase);
  _exit(1);
}

/* Runs on an alternate stack, so a jump leaves the stepped frames whole. Its landing traps, and the
 * context that it left is put back. */
static void step(int number, siginfo_t *info, void *argument) {
  (void)number, (void)info;
  static ucontext_t before_jump;
  ucontext_t *whole = argument;
  mcontext_t *context = &whole->uc_mcontext;
  const uint32_t trap = *(const uint32_t *)context->pc;
  if (trap == BRK(START))
    context->pc += 4;
  else if (trap == BRK(RESTORED))
    context->pc = before_jump.uc_mcontext.pc;
  else if (trap != BRK(LANDED))
    finish_displaced(context);
  if (trap == BRK(LANDED)) {
    /* The next handler starts with that context's x28. */
    const uint64_t next_trap = context->pc + 4;
    *whole = before_jump;
    context->pc = next_trap;
    return;
  }
  while (*(const uint32_t *)context->pc != BRK(STOP)) {
    if (is_new(context->pc)) {
      check_backtraces(context);
      before_jump = *whole;
      if (context->sp - (uint64_t)fiber_stack > sizeof fiber_stack)
        siglongjmp(back, 1);
    }
    if (start_instruction(context) == FLOW_DISPLACED)
      return;
  }
  context->pc += 4;
}

static FRAME void step_through(void (*action)(void)) {
  static char stack[1 << 17];
  const struct sigaction stepper = {.sa_sigaction = step, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  CHECK(sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL) == 0);
  CHECK(sigaction(SIGTRAP, &stepper, NULL) == 0);
  outer_return = __builtin_return_address(0);
  if (sigsetjmp(back, 1) != 0)
    __asm__ volatile("brk %0\n brk %1" : : "i"(LANDED), "i"(RESTORED) : "memory");
  TELL(START);
  action();
  TELL(STOP);
}

static FRAME void bind_lazily(void) { CHECK(call_lazily() == 2); }

SCENARIO(plt_and_lazy_resolver) {
  step_through(bind_lazily);
  CHECK(observed > 150);
}

static ucontext_t first, second;

static FRAME void set_again(void) {
  static volatile int visits;
  getcontext(&first);
  if (++visits == 1)
    setcontext(&first);
  CHECK(visits == 2);
}

SCENARIO(getcontext_and_setcontext) {
  step_through(set_again);
  CHECK(observed > 60);
}

static FRAME void swap_on_one_stack(void) { CHECK(swapcontext(&first, &first) == 0); }

SCENARIO(swapcontext_on_one_stack) {
  step_through(swap_on_one_stack);
  CHECK(observed > 60);
}

static FRAME void run_fiber(void) { swapcontext(&second, &first); }

static FRAME void swap_to_fiber_and_back(void) {
  CHECK(swapcontext(&first, &second) == 0);
  CHECK(swapcontext(&first, &second) == 0);
}

SCENARIO(swapcontext_between_stacks) {
  getcontext(&second);
  second.uc_stack = (stack_t){.ss_sp = fiber_stack, .ss_size = sizeof fiber_stack};
  second.uc_link = &first;
  makecontext(&second, run_fiber, 0);
  uses_fiber = true;
  step_through(swap_to_fiber_and_back);
  CHECK(observed > 60);
}

static FRAME void read_clocks(void) {
  struct timespec time;
  CHECK(clock_gettime(CLOCK_MONOTONIC, &time) == 0);
  CHECK(clock_gettime(CLOCK_REALTIME_COARSE, &time) == 0);
  CHECK(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time) == 0);
  CHECK(clock_getres(CLOCK_MONOTONIC, &time) == 0);
}

/* QEMU 7.2 has no vDSO, so tests/jump/kernel_test.sh runs this too. */
SCENARIO(clock_gettime_in_vdso) {
  step_through(read_clocks);
  CHECK(getauxval(AT_SYSINFO_EHDR) == 0 || in_vdso > 5);
}

/* The dynamic linker leaves a failed look-up by glibc's own longjmp, which hides the stack. */
static FRAME void look_up_nothing(void) { CHECK(dlsym(RTLD_DEFAULT, "no such name") == NULL); }

SCENARIO(longjmp_of_the_c_library) {
  may_be_hidden = true;
  step_through(look_up_nothing);
  CHECK(observed > 300);
}
