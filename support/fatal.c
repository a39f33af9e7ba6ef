#include "fatal.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void acs_fatal(const char *format, ...) {
  va_list values;
  va_start(values, format);
  fprintf(stderr, "%s: error: ", program_invocation_short_name);
  vfprintf(stderr, format, values);
  fputc('\n', stderr);
  va_end(values);
  exit(EXIT_FAILURE);
}

void *acs_allocated(void *memory) {
  if (!memory)
    acs_fatal("out of memory");
  return memory;
}
