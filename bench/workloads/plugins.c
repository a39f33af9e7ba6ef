// Opens DEPTH libraries, and for the work "close" closes them again. It has no runner, whose first
// run would leave them loaded.
#include "../counter/marker.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST = 1000 };
static char names[MOST][64];
static void *handles[MOST];

static int open_all(unsigned long count, int closes) {
  for (unsigned long i = 0; i < count; i++) {
    handles[i] = dlopen(names[i], RTLD_NOW);
    if (!handles[i])
      return 0;
  }
  for (unsigned long i = 0; closes && i < count; i++)
    if (dlclose(handles[i]) != 0)
      return 0;
  return 1;
}

static int count_region(unsigned long count, int closes) {
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_START);
  const int has_worked = open_all(count, closes);
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_STOP);
  return has_worked;
}

int main(int count, char **arguments) {
  const unsigned long libraries = count == 4 ? strtoul(arguments[3], NULL, 10) : 0;
  if (libraries == 0 || libraries > MOST) {
    fputs("workload: error: expected a measure, a kind of work and a number\n", stderr);
    return EXIT_FAILURE;
  }
  for (unsigned long i = 0; i < libraries; i++)
    snprintf(names[i], sizeof names[i], "%s.d/%lu.so", arguments[0], i + 1);
  dprintf(STDOUT_FILENO, "digest %lx\n", libraries);
  // As in runner.c: the first empty region binds syscall(), and the second is subtracted.
  count_region(0, 0);
  count_region(0, 0);
  if (strcmp(arguments[1], "markers") != 0 &&
      !count_region(libraries, strcmp(arguments[2], "close") == 0)) {
    fprintf(stderr, "workload: error: %s\n", dlerror());
    _exit(EXIT_FAILURE);
  }
  _exit(EXIT_SUCCESS);
}
