// A C program that does nothing. It has no runner, whose imports would be part of its start-up.
#include "../counter/marker.h"

#include <stdio.h>
#include <unistd.h>

// The counter runs from the first instruction, so the first region ends here. The harness takes
// that from the second, which is empty: a row gives this program a weight of -1.
int main(void) {
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_STOP);
  dprintf(STDOUT_FILENO, "digest 0\n");
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_START);
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_STOP);
  return 0;
}
