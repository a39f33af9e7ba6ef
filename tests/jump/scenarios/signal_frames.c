/* Handlers that edit the interrupted state, and the calls that install handlers. */
#include "../libraries/foreign.h"
#include "scenario.h"

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SP = 31, PC = 32 };

static unsigned edited;

static void edit(void *context) {
  mcontext_t *state = &((ucontext_t *)context)->uc_mcontext;
  if (edited == PC)
    state->pc = (uint64_t)landed;
  else if (edited == SP)
    state->sp -= 16;
  else
    state->regs[edited] -= 16;
}

static FRAME void edit_own_frame(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  edit(context);
}

/* Takes the signal between two sums of the registers that scenarios edit. */
static FRAME bool is_changed_by(int number) {
  const long process = getpid();
  register long x0 __asm__("x0") = process;
  register long x1 __asm__("x1") = number;
  register long x8 __asm__("x8") = SYS_kill;
  register long difference __asm__("x9") = 0;
  __asm__ volatile("mov x10, sp\n\t"
                   ".irp number, 2, 16, 17, 28, 30\n\tadd x9, x9, x\\number\n\t.endr\n\t"
                   "add x9, sp, x9\n\t"
                   "svc #0\n\t"
                   ".irp number, 2, 16, 17, 28, 30\n\tsub x9, x9, x\\number\n\t.endr\n\t"
                   "sub x9, sp, x9\n\t"
                   "mov sp, x10"
                   : "+r"(x0), "+r"(difference)
                   : "r"(x1), "r"(x8)
                   : "x2", "x10", "x16", "x17", "x30", "memory");
  if (difference != 0 && edited != 2)
    landed();
  return difference != 0;
}

static void edit_register(unsigned number) {
  edited = number;
  handle(SIGUSR1, edit_own_frame, 0);
  CHECK(is_changed_by(SIGUSR1));
}

SCENARIO(edited_pc) { edit_register(PC); }
SCENARIO(edited_sp) { edit_register(SP); }
SCENARIO(edited_x16) { edit_register(16); }
SCENARIO(edited_x17) { edit_register(17); }
SCENARIO(edited_x28) { edit_register(28); }
SCENARIO(edited_x30) { edit_register(30); }
SCENARIO(edited_data_register) { edit_register(2); }

static void *outer_context;

static FRAME void take_second_signal(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  outer_context = context;
  CHECK(!is_changed_by(SIGUSR2));
}

static FRAME void edit_outer_frame(int number, siginfo_t *info, void *context) {
  (void)context;
  edit_own_frame(number, info, outer_context);
}

static void nest(signal_handler *inner) {
  edited = PC;
  handle(SIGUSR1, take_second_signal, 0);
  handle(SIGUSR2, inner, 0);
  CHECK(!is_changed_by(SIGUSR1));
}

static volatile int handled;

static FRAME void count_with_info(int number, siginfo_t *info, void *context) {
  CHECK(info->si_signo == number && context != NULL);
  ++handled;
}

SCENARIO(edited_inner_frame) { nest(edit_own_frame); }
SCENARIO(edited_outer_frame) { nest(edit_outer_frame); }

SCENARIO(nested_handlers_return) {
  nest(count_with_info);
  CHECK(handled == 1);
}

static FRAME void edit_and_jump(int number, siginfo_t *info, void *context) {
  edit_own_frame(number, info, context);
  jump_to_target();
}

SCENARIO(edited_before_jump) {
  edited = 30;
  handle(SIGUSR1, edit_and_jump, 0);
  EXPECT_JUMP(target, is_changed_by(SIGUSR1));
  landed();
}

SCENARIO(edited_in_handler_of_foreign_code) {
  edited = PC;
  foreign_handle(SIGUSR1, edit_own_frame);
  is_changed_by(SIGUSR1);
}

/* A handler of one argument has no pointer to the context, but the context is on its stack. */
static FRAME void find_and_edit(int number) {
  (void)number;
  uint64_t *word = (uint64_t *)stack_pointer();
  while (word[0] != SYS_kill)
    ++word;
  edit((char *)word - offsetof(ucontext_t, uc_mcontext.regs[8]));
}

SCENARIO(edited_in_simple_handler) {
  edited = PC;
  signal(SIGUSR1, find_and_edit);
  is_changed_by(SIGUSR1);
}

static void count(int number) { handled += number == SIGUSR1; }

static struct sigaction action_of(int number) {
  struct sigaction action;
  CHECK(sigaction(number, NULL, &action) == 0);
  return action;
}

SCENARIO(handlers_read_back) {
  CHECK(signal(SIGUSR1, count) == SIG_DFL);
  const struct sigaction simple = action_of(SIGUSR1);
  CHECK(simple.sa_handler == count && (simple.sa_flags & (SA_SIGINFO | SA_RESTART)) == SA_RESTART);

  handle(SIGUSR1, count_with_info, 0);
  CHECK(action_of(SIGUSR1).sa_sigaction == count_with_info);
  CHECK((action_of(SIGUSR1).sa_flags & SA_SIGINFO) != 0);
  CHECK(raise(SIGUSR1) == 0 && handled == 1);

  struct sigaction swapped = simple;
  CHECK(sigaction(SIGUSR1, &simple, &swapped) == 0 && swapped.sa_sigaction == count_with_info);
  CHECK(raise(SIGUSR1) == 0 && handled == 2);
  CHECK(signal(SIGUSR1, SIG_IGN) == count && raise(SIGUSR1) == 0 && handled == 2);

  CHECK(sysv_signal(SIGUSR1, count) == SIG_IGN && raise(SIGUSR1) == 0 && handled == 3);
  CHECK(action_of(SIGUSR1).sa_handler == SIG_DFL);
}

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

SCENARIO(edited_in_sigset_handler) {
  edited = PC;
  sigset(SIGUSR1, find_and_edit);
  is_changed_by(SIGUSR1);
}

SCENARIO(sigset_holds_and_releases) {
  CHECK(sigset(SIGUSR1, count) == SIG_DFL && raise(SIGUSR1) == 0 && handled == 1);
  CHECK(sigset(SIGUSR1, SIG_HOLD) == count && raise(SIGUSR1) == 0 && handled == 1);
  CHECK(sigset(SIGUSR1, SIG_HOLD) == SIG_HOLD && action_of(SIGUSR1).sa_handler == count);
  CHECK(sigset(SIGUSR1, count) == SIG_HOLD && handled == 2);
  CHECK(sigset(NSIG, count) == SIG_ERR && errno == EINVAL);
}

static bool restarts_calls(int number) { return (action_of(number).sa_flags & SA_RESTART) != 0; }

SCENARIO(siginterrupt_outlasts_signal) {
  CHECK(signal(SIGUSR1, count) == SIG_DFL && restarts_calls(SIGUSR1));
  CHECK(siginterrupt(SIGUSR1, 1) == 0 && !restarts_calls(SIGUSR1));
  CHECK(signal(SIGUSR1, count) == count && !restarts_calls(SIGUSR1));
  CHECK(siginterrupt(SIGUSR1, 0) == 0 && restarts_calls(SIGUSR1));
  CHECK(raise(SIGUSR1) == 0 && handled == 1);
  CHECK(siginterrupt(NSIG, 1) == -1 && errno == EINVAL);
}

SCENARIO(bad_signal_numbers) {
  const int numbers[] = {-1, 0, SIGKILL, SIGSTOP, __SIGRTMIN, NSIG, 1000};
  for (size_t index = 0; index < COUNT(numbers); ++index) {
    errno = 0;
    CHECK(signal(numbers[index], count) == SIG_ERR && errno == EINVAL);
  }
}
