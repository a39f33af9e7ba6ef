// The C program.
#include "find.h"

#include <stdio.h>

static jmp_buf buffer;

static int jump_back(int value) {
  library_jump(buffer, value);
  return 0;
}

__attribute__((constructor)) static void begin(void) { puts("begin"); }
__attribute__((destructor)) static void end(void) { puts("end"); }

int main(int count, char **words) {
  (void)words;
  if (setjmp(buffer) == 0)
    printf("returned %d\n", library_call(jump_back, 7));
  else
    puts("jumped");
  printf("counted %ld\n", archive_count_on_threads(3));
  printf("bumped %d\n", library_bump_thread_local());
  printf("divided %u\n", library_divide(99 + (unsigned)count, 7));
  printf("own backtrace %d\n", backtrace(4, count));
#ifndef PLUGIN_IS_LINKED
  printf("owners %ld\n", FIND(plugin_count_owners)());
#endif
}
