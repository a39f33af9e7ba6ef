/* usage: crashes plainly|smashed|overflowing */
#include <stdint.h>
#include <string.h>

static int *volatile nowhere;

__attribute__((noinline)) static void inner(void) { *nowhere = 1; }

__attribute__((noinline)) static int outer(int smashes) {
  if (smashes)
    ((volatile uintptr_t *)__builtin_frame_address(0))[1] += 4;
  inner();
  return *nowhere;
}

__attribute__((noinline)) static int recurse(const volatile char *callers) {
  volatile char own[4096];
  own[0] = callers[0];
  return nowhere == NULL ? recurse(own) + own[0] : 0;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  if (strcmp(argv[1], "overflowing") == 0)
    return recurse(argv[1]) + 1;
  return outer(strcmp(argv[1], "smashed") == 0) + 1;
}
