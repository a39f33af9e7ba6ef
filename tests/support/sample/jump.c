#include "sample.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf buffer;

// The array is for AddressSanitizer: it guards the array, and the jump must clear the guards.
__attribute__((noinline)) static void jump(int value) {
  char text[16];
  snprintf(text, sizeof text, "%d", value);
  longjmp(buffer, (int)strtol(text, NULL, 10));
}

int sample_jump(int value) {
  if (setjmp(buffer) != 0)
    return value;
  jump(value);
  return 0;
}

__attribute__((noinline)) static void fill_buffer(void) {
  if (setjmp(buffer) != 0) {
    puts("landed in a dead frame");
    exit(0);
  }
}

void sample_jump_to_expired_buffer(void) {
  fill_buffer();
  jump(1);
}
