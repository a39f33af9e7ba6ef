/* Uninstrumented code, compiled by gcc. */
#ifndef TESTS_JUMP_FOREIGN_H
#define TESTS_JUMP_FOREIGN_H

#include <setjmp.h>
#include <signal.h>
#include <stddef.h>

/* Calls `action` with a value of its own in x28. */
void foreign_call(void (*action)(void));

/* The same, in a frame without unwind information. */
void blind_call(void (*action)(void));

/* Sets `buffer`, takes `size` more bytes of stack and calls `action`. Returns whether it jumped. */
int foreign_try(jmp_buf buffer, void (*action)(void), size_t size);

void foreign_set_and_return(jmp_buf buffer, void (*on_jump)(void));
void foreign_jump(jmp_buf buffer, int value);
void foreign_handle(int number, void (*handler)(int, siginfo_t *, void *));

static inline __attribute__((always_inline)) void call_with_own_x28(void (*action)(void)) {
  __asm__ volatile("mov x28, #28" : : : "x28");
  action();
  __asm__ volatile("");
}

#endif
