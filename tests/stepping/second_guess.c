/* usage: PROGRAM before|after
 * Plays a racing thread that guesses at a jmp_buf's seal, and puts the true one back either before
 * longjmp reads it or just after the comparison. Only the first may land. */
#include "stepper.h"

#include <setjmp.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

enum { SEAL = 22 };
#define COMPARES_SEALS 0xeb0b023f /* cmp x17, x11 */

static jmp_buf buffer;
static bool waits;

static void flip_seal(void) { ((volatile uint64_t *)buffer)[SEAL] ^= UINT64_C(1) << 32; }

static __attribute__((noinline)) void guess_and_jump(void) {
  if (setjmp(buffer) != 0)
    _exit(write(STDOUT_FILENO, "landed\n", 7) < 0);
  flip_seal();
  longjmp(buffer, 1);
}

static bool take_back(const mcontext_t *at) {
  if (waits ? *(const uint32_t *)at->pc != COMPARES_SEALS : at->pc != (uint64_t)longjmp)
    return false;
  flip_seal();
  return true;
}

int main(int argc, char **argv) {
  waits = argc == 2 && strcmp(argv[1], "after") == 0;
  step_and_meddle(guess_and_jump, take_back);
  return 1;
}
