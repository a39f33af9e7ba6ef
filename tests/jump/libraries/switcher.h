/* A coroutine library of the usual kind: makecontext starts a stack, and longjmp switches. */
#ifndef TESTS_JUMP_SWITCHER_H
#define TESTS_JUMP_SWITCHER_H

#include <setjmp.h>
#include <stdbool.h>
#include <ucontext.h>

struct coroutine {
  ucontext_t start;
  jmp_buf suspended;
  jmp_buf resumer;
  void (*body)(void);
  bool started;
  bool done;
};

void coroutine_create(struct coroutine *coroutine, void (*body)(void), void *stack, size_t size);

/* Runs the coroutine until it yields or ends. Does nothing once it has ended. */
void coroutine_resume(struct coroutine *coroutine);
void coroutine_yield(void);

#endif
