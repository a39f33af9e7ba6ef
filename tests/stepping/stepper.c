/* Two handlers take turns. The controller moves the context on by one instruction and leaves
 * OBSERVE pending, which the kernel delivers before anything else runs. The observer is an
 * ordinary handler, and the one under test; it leaves CONTINUE pending for the controller. */
#include "stepper.h"

#include "calls.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { OBSERVE = SIGUSR1, CONTINUE = SIGUSR2, JUMP_VALUE = 42 };

/* How run_scenario talks to the controller. */
enum { START = 1, STOP, LANDED };
#define TELL(message) __asm__ volatile("brk %0" : : "i"(message) : "memory")
#define BRK(message) (0xd4200000U | (message) << 5)
#define SVC 0xd4000001U

static unsigned options;
static void (*on_continue)(ucontext_t *context);
static bool (*meddler)(const mcontext_t *);
static sigjmp_buf *escape;
static struct frame at_start;
static uint64_t current_pc;
/* The stepped code believes that it has blocked the observer's signal. */
static bool masked;

/* The thread as it was before the observer jumped. */
static struct {
  ucontext_t context;
  char *top;
  char stack[4 << 20];
} saved;

static void send(int number) {
  static pid_t self;
  if (self == 0)
    self = gettid();
  syscall(SYS_tkill, self, number);
}

static void execute(ucontext_t *context);

/* May forget an address, which costs only time. */
static bool is_new(uint64_t pc) {
  static uint64_t seen[1 << 16];
  uint64_t *slot = &seen[pc / 4 % (sizeof seen / sizeof *seen)];
  const bool was_there = *slot == pc;
  *slot = pc;
  return !was_there;
}

static void arrive(ucontext_t *context) {
  current_pc = context->uc_mcontext.pc;
  if (masked || ((options & STEP_ONCE_PER_ADDRESS) != 0 && !is_new(current_pc))) {
    execute(context);
    return;
  }
  if ((options & STEP_AND_JUMP) != 0) {
    const char *sp = (const char *)context->uc_mcontext.sp;
    if ((size_t)(saved.top - sp) > sizeof saved.stack)
      abort();
    saved.context = *context;
    memcpy(saved.stack, sp, (size_t)(saved.top - sp));
  }
  on_continue = execute;
  send(OBSERVE);
}

static void observe(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  const mcontext_t *interrupted = &((ucontext_t *)context)->uc_mcontext;
  ++report.instructions;
  if (interrupted->pc != current_pc)
    fail_at(current_pc, "the signal came late");
  if ((options & STEP_AND_JUMP) != 0)
    siglongjmp(*escape, JUMP_VALUE);
  if (meddler == NULL)
    check_backtrace(interrupted);
  else if (meddler(interrupted))
    return;
  send(CONTINUE);
}

static void undo_jump(ucontext_t *context) {
  struct frame landed = frame_of_context(&context->uc_mcontext);
  landed.pc = at_start.pc;
  const char *wrong = difference(&landed, &at_start);
  if (wrong != NULL)
    fail_at(current_pc, "after a jump from here, %s is wrong", wrong);
  *context = saved.context;
  char *sp = (char *)context->uc_mcontext.sp;
  memcpy(sp, saved.stack, (size_t)(saved.top - sp));
}

static void enter_handler(ucontext_t *context) {
  follow_handler_entry(&context->uc_mcontext);
  arrive(context);
}

/* Made from here, where the signal is blocked, so that it interrupts the real code. */
static void execute_kill(ucontext_t *context) {
  mcontext_t *registers = &context->uc_mcontext;
  send((int)registers->regs[1]);
  registers->regs[0] = 0;
  registers->pc += 4;
  follow_interruption(registers);
  on_continue = enter_handler;
  send(CONTINUE);
}

/* It runs in place, and unblocks CONTINUE as it restores the mask. */
static void execute_sigreturn(ucontext_t *context) {
  follow_signal_return();
  sigaddset(&context->uc_sigmask, CONTINUE);
  on_continue = arrive;
  send(CONTINUE);
}

/* A trap is fatal while it is blocked, so the stepper's own signals are blocked only in name. */
static void execute_sigprocmask(ucontext_t *context) {
  const uint64_t own = 1U << (SIGTRAP - 1) | 1U << (OBSERVE - 1) | 1U << (CONTINUE - 1);
  mcontext_t *registers = &context->uc_mcontext;
  uint64_t *mask = (uint64_t *)&context->uc_sigmask;
  const uint64_t wanted = *(const uint64_t *)registers->regs[1];
  if (registers->regs[2] != 0)
    *(uint64_t *)registers->regs[2] = *mask | (masked ? own : 0);
  masked = (wanted >> (OBSERVE - 1) & 1) != 0;
  *mask = wanted & ~own;
  registers->regs[0] = 0;
  registers->pc += 4;
  arrive(context);
}

static void complete(ucontext_t *context, enum flow flow) {
  if (flow == FLOW_DISPLACED)
    return;
  follow_flow(flow, &context->uc_mcontext);
  arrive(context);
}

static void execute(ucontext_t *context) {
  mcontext_t *registers = &context->uc_mcontext;
  const uint32_t word = *(const uint32_t *)registers->pc;
  if (word == BRK(STOP))
    registers->pc += 4;
  else if (word == SVC && registers->regs[8] == SYS_kill)
    execute_kill(context);
  else if (word == SVC && registers->regs[8] == SYS_rt_sigreturn)
    execute_sigreturn(context);
  else if (word == SVC && registers->regs[8] == SYS_rt_sigprocmask &&
           registers->regs[0] == SIG_SETMASK && registers->regs[1] != 0)
    execute_sigprocmask(context);
  else
    complete(context, start_instruction(registers));
}

static void control(int number, siginfo_t *info, void *argument) {
  (void)info;
  ucontext_t *context = argument;
  const uint32_t word = *(const uint32_t *)context->uc_mcontext.pc;
  if (number == CONTINUE) {
    on_continue(context);
  } else if (word == BRK(START)) {
    at_start = frame_of_context(&context->uc_mcontext);
    context->uc_mcontext.pc += 4;
    arrive(context);
  } else if (word == BRK(LANDED)) {
    undo_jump(context);
    execute(context);
  } else {
    complete(context, finish_displaced(&context->uc_mcontext));
  }
}

/* The C library's own sigaction: -facs-signals would rightly stop a handler that moves the PC. */
extern __typeof__(sigaction) __sigaction;

static void install_handlers(void) {
  static char stack[1 << 18];
  struct sigaction controller = {.sa_sigaction = control, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  struct sigaction observer = {.sa_sigaction = observe, .sa_flags = SA_SIGINFO};
  sigfillset(&controller.sa_mask);
  sigaddset(&observer.sa_mask, CONTINUE);
  if ((options & STEP_ON_ALTERNATE_STACK) != 0)
    observer.sa_flags |= SA_ONSTACK;
  if (sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL) != 0 ||
      __sigaction(SIGTRAP, &controller, NULL) != 0 ||
      __sigaction(CONTINUE, &controller, NULL) != 0 || sigaction(OBSERVE, &observer, NULL) != 0)
    abort();
}

#define SET_ESCAPE(saves_mask)                                                                     \
  switch (sigsetjmp(buffer, saves_mask)) {                                                         \
  case 0:                                                                                          \
    break;                                                                                         \
  case JUMP_VALUE:                                                                                 \
    TELL(LANDED);                                                                                  \
  default:                                                                                         \
    abort();                                                                                       \
  }

/* Not optimised, so that its callee-saved registers are the same at every landing. */
static __attribute__((optnone, noinline)) void run_scenario(void (*scenario)(void)) {
  sigjmp_buf buffer;
  escape = &buffer;
  SET_ESCAPE(0)
  TELL(START);
  /* The observer also jumps to the very buffer that the interrupted setjmp is filling. */
  SET_ESCAPE(1)
  SET_ESCAPE(0)
  scenario();
  TELL(STOP);
}

struct stepping_report step_through(void (*scenario)(void), unsigned new_options) {
  options = new_options;
  report = (struct stepping_report){0};
  saved.top = __builtin_frame_address(0);
  forget_calls();
  install_handlers();
  run_scenario(scenario);
  return report;
}

struct stepping_report step_and_meddle(void (*scenario)(void), bool (*meddle)(const mcontext_t *)) {
  meddler = meddle;
  const struct stepping_report seen = step_through(scenario, 0);
  meddler = NULL;
  return seen;
}
