#include "sample.h"

#include <stdio.h>

int main(int argc, char ** /*argv*/) {
  if (argc > 1)
    sample_jump_to_expired_buffer();
  try {
    sample_throw(42);
  } catch (int value) {
    printf("caught %d, jumped %d\n", value, sample_jump(7));
    return 0;
  }
  return 1;
}
