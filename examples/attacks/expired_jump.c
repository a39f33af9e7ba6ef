/* Jumps to a buffer whose function has returned. No byte of the buffer is forged, so hiding or
 * signing its pointers would not help. */
#include <setjmp.h>
#include <stdio.h>
#include <unistd.h>

static jmp_buf on_error;

static __attribute__((noinline)) void administrator_session(void) {
  if (setjmp(on_error) != 0) {
    puts("the administrator's finished session resumes");
    fflush(stdout);
    _exit(42);
  }
}

static __attribute__((noinline)) void guest_session(void) { longjmp(on_error, 1); }

int main(void) {
  administrator_session();
  guest_session();
}
