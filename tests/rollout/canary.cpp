// usage: canary SCENARIO
// Valid programs that a policy refuses, each many times over, and two corruptions.
#include "scenario.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <ucontext.h>

namespace {

constexpr int ROUNDS = 20;
jmp_buf in_main, in_fiber;
volatile int rounds;

void switch_stacks() {
  static ucontext_t home, fiber;
  static char stack[1 << 17];
  getcontext(&fiber);
  fiber.uc_stack = {stack, 0, sizeof stack};
  makecontext(
      &fiber,
      [] {
        if (_setjmp(in_fiber) == 0)
          swapcontext(&fiber, &home);
        rounds = rounds + 1;
        _longjmp(in_main, 1);
      },
      0);
  swapcontext(&home, &fiber);
  _setjmp(in_main);
  errno = EDOM;
  if (rounds < ROUNDS)
    _longjmp(in_fiber, 1);
}

void sort_with(int (*compare)(const void *, const void *)) {
  int numbers[8] = {};
  qsort(numbers, 8, sizeof *numbers, compare);
}

void throw_through_libc() {
  while (rounds < ROUNDS)
    try {
      sort_with([](const void *, const void *) -> int { throw 1; });
    } catch (int) {
      rounds = rounds + 1;
    }
}

void jump_through_libc() {
  if (setjmp(in_main) != 0)
    rounds = rounds + 1;
  if (rounds < ROUNDS)
    sort_with([](const void *, const void *) -> int { longjmp(in_main, 1); });
}

void (*after_edit)();

[[gnu::noinline]] void trap() {
  getppid();
  __asm__ volatile("udf #0");
  getppid();
  __asm__ volatile("");
}

void skip_traps() {
  struct sigaction action = {};
  action.sa_sigaction = [](int, siginfo_t *, void *context) {
    static_cast<ucontext_t *>(context)->uc_mcontext.pc += 4;
    rounds = rounds + 1;
    if (after_edit != nullptr)
      after_edit();
  };
  action.sa_flags = SA_SIGINFO | SA_NODEFER;
  sigaction(SIGILL, &action, nullptr);
  void (*volatile call)() = trap;
  setjmp(in_main);
  while (rounds < ROUNDS)
    try {
      call();
    } catch (int) {
      continue;
    }
}

void edit_and_throw() {
  after_edit = [] { throw 1; };
  skip_traps();
}

void edit_and_jump() {
  after_edit = [] { longjmp(in_main, 1); };
  skip_traps();
}

void change_buffer() {
  volatile bool is_changed = false;
  if (setjmp(in_main) != 0 && is_changed)
    diverted();
  is_changed = true;
  reinterpret_cast<unsigned char *>(in_main)[0] ^= 1;
  longjmp(in_main, 1);
}

} // namespace

int main(int, char **words) {
  choose({{"stacks", switch_stacks},
          {"throw", throw_through_libc},
          {"jump", jump_through_libc},
          {"edit", skip_traps},
          {"edit-throw", edit_and_throw},
          {"edit-jump", edit_and_jump},
          {"return", overwrite_own_return_address},
          {"seal", change_buffer}},
         words[1])();
  printf("%d rounds\n", rounds);
}
