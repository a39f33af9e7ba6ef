#include "foreign.h"

#include <alloca.h>

void foreign_call(void (*action)(void)) { call_with_own_x28(action); }

int foreign_try(jmp_buf buffer, void (*action)(void), size_t size) {
  if (setjmp(buffer) != 0)
    return 1;
  if (size != 0)
    __asm__ volatile("" : : "r"(alloca(size)) : "memory");
  call_with_own_x28(action);
  return 0;
}

void foreign_set_and_return(jmp_buf buffer, void (*on_jump)(void)) {
  /* The frame will be gone by then. */
  static void (*volatile kept)(void);
  kept = on_jump;
  if (setjmp(buffer) != 0)
    kept();
}

void foreign_jump(jmp_buf buffer, int value) { longjmp(buffer, value); }

void foreign_handle(int number, void (*handler)(int, siginfo_t *, void *)) {
  const struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO};
  sigaction(number, &action, NULL);
}
