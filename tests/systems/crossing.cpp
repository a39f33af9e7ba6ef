// A program and, with -DLIBRARY, its library. Exceptions and a jump cross the frames of both.
#include <setjmp.h>
#include <stdio.h>

#define FRAME __attribute__((noinline, disable_tail_calls))

void pass_through(void (*action)());
void throw_and_catch();

#ifdef LIBRARY

FRAME void pass_through(void (*action)()) { action(); }

__attribute__((constructor)) static void before_the_programs_constructors() { throw_and_catch(); }

#else

static int crossings;
static jmp_buf target;

FRAME void throw_and_catch() {
  try {
    pass_through([] { throw 1; });
  } catch (int amount) {
    crossings += amount;
  }
}

int main() {
  throw_and_catch();
  if (setjmp(target) == 0)
    pass_through([] { longjmp(target, 1); });
  printf("crossed %d times\n", ++crossings);
}

#endif
