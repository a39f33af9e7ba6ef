/* usage: PROGRAM rounds|middle|calls|nested|across COUNT
 * Re-seeds below callers of setjmp, between the markers of bench/counter, and then prints how many
 * aliases there are. */
#include "counter/marker.h"
#include "seeding/alias.h"

#include <acs.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FRAME __attribute__((noinline, disable_tail_calls))

static long count;
static long turn;
static jmp_buf outermost;

static void start(void) { syscall(ACS_MARKER_SYSCALL, ACS_MARKER_START); }

static void finish(void) {
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_STOP);
  printf("aliases %zu\n", acs_aliases->count);
  exit(0);
}

static void reseed(void) {
  if (acs_reseed() != ACS_OK)
    exit(1);
}

/* One activation sets a buffer in each generation, and jumps to the newest or the middle one. */
static FRAME void in_one_call(bool to_middle) {
  jmp_buf *buffers = malloc((size_t)count * sizeof *buffers);
  for (turn = 0; turn < count; ++turn)
    if (setjmp(buffers[turn]) == 0) {
      reseed();
      longjmp(buffers[to_middle ? turn / 2 : turn], 1);
    }
  free((void *)buffers);
}

static FRAME void in_own_call(void) {
  jmp_buf buffer;
  if (setjmp(buffer) == 0) {
    reseed();
    longjmp(buffer, 1);
  }
}

static FRAME void nest(long left, bool reseeds_each) {
  jmp_buf buffer;
  if (setjmp(buffer) != 0)
    exit(1);
  if (reseeds_each || left == 0)
    reseed();
  if (left != 0)
    nest(left - 1, reseeds_each);
  start();
  longjmp(outermost, 1);
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  const char *work = argv[1];
  count = strtol(argv[2], NULL, 10);
  start();
  if (strcmp(work, "rounds") == 0 || strcmp(work, "middle") == 0)
    in_one_call(work[0] == 'm');
  else if (strcmp(work, "calls") == 0)
    for (turn = 0; turn < count; ++turn)
      in_own_call();
  else if (setjmp(outermost) == 0)
    nest(count, strcmp(work, "nested") == 0);
  finish();
}
