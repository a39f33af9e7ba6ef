/* Coroutine libraries start a fiber with the address of a guard function as its return address.
 * The function that lies before the guard never called the fiber, so the stack ends there. */
#include <acs.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <unwind.h>

/* One function that returns, and one whose last instruction would be a call. */
#define IN_ORDER __attribute__((noinline, section(".text.guards")))
IN_ORDER int returns(void) { return getpid() + 1; }
IN_ORDER void first_guard(void) { abort(); }
IN_ORDER void second_guard(void) { _Exit(3); }

static void fiber(void) {
  static struct _Unwind_Exception exception = {.exception_class = 1};
  const enum acs_result chain = acs_verify_chain();
  const _Unwind_Reason_Code raised = _Unwind_RaiseException(&exception);
  printf("chain %d, raise %d\n", chain, raised);
  exit(chain == ACS_OK && raised == _URC_END_OF_STACK ? EXIT_SUCCESS : EXIT_FAILURE);
}

__attribute__((naked)) static void enter(void (*function)(void), void (*returns_to)(void),
                                         char *sp) {
  __asm__("mov sp, x2\n mov x30, x1\n mov x16, x0\n br x16");
}

int main(int argc, char **argv) {
  (void)argv;
  static _Alignas(16) char stack[1 << 16];
  enter(fiber, argc > 1 ? second_guard : first_guard, stack + sizeof stack);
  return EXIT_FAILURE;
}
