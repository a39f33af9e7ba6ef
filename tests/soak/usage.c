#include "usage.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

static long count_mapped_bytes(void) {
  FILE *maps = fopen("/proc/self/maps", "re");
  if (maps == NULL) {
    perror("/proc/self/maps");
    exit(1);
  }
  long total = 0;
  char line[4200];
  while (fgets(line, sizeof line, maps) != NULL) {
    char *dash = NULL;
    const unsigned long begin = strtoul(line, &dash, 16);
    total += (long)(strtoul(dash + 1, NULL, 16) - begin);
  }
  fclose(maps);
  return total;
}

struct usage measure_usage(void) {
  struct usage usage = {.mapped_bytes = count_mapped_bytes()};
  const struct mallinfo2 heap = mallinfo2();
  usage.heap_bytes = (long)(heap.uordblks + heap.hblkhd);
  /* The heap does not shrink again, and is counted by what is in use. */
  usage.mapped_bytes -= (long)(heap.arena + heap.hblkhd);
  for (int descriptor = 0; descriptor < 1024; ++descriptor)
    usage.descriptors += fcntl(descriptor, F_GETFD) != -1;
  return usage;
}
