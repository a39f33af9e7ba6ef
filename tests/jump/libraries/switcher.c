#include "switcher.h"

static struct coroutine *running;

/* The switches take turns among the family's names, by direct call and through a pointer. */
static void switch_to(jmp_buf buffer) {
  static void (*volatile const pointer)(jmp_buf, int) = longjmp;
  static unsigned turn;
  switch (turn++ % 5) {
  case 0:
    longjmp(buffer, 1);
  case 1:
    _longjmp(buffer, 1);
  case 2:
    siglongjmp(buffer, 1);
#ifdef __ACS__
  /* What _FORTIFY_SOURCE calls. glibc's own refuses to change stacks. */
  case 3: {
    extern _Noreturn void __longjmp_chk(jmp_buf buffer, int value);
    __longjmp_chk(buffer, 1);
  }
#endif
  default:
    pointer(buffer, 1);
  }
}

static void run_body(void) {
  running->body();
  running->done = true;
  switch_to(running->resumer);
}

void coroutine_create(struct coroutine *coroutine, void (*body)(void), void *stack, size_t size) {
  *coroutine = (struct coroutine){.body = body};
  getcontext(&coroutine->start);
  coroutine->start.uc_stack = (stack_t){.ss_sp = stack, .ss_size = size};
  makecontext(&coroutine->start, run_body, 0);
}

void coroutine_resume(struct coroutine *coroutine) {
  running = coroutine;
  if (coroutine->done)
    return;
  if (_setjmp(coroutine->resumer) != 0)
    return;
  if (coroutine->started)
    switch_to(coroutine->suspended);
  coroutine->started = true;
  setcontext(&coroutine->start);
}

void coroutine_yield(void) {
  if (_setjmp(running->suspended) == 0)
    switch_to(running->resumer);
}
