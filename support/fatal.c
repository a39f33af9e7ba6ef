#include "fatal.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((format(printf, 2, 0))) static void say(const char *kind, const char *format,
                                                      va_list values) {
  fprintf(stderr, "%s: %s: ", program_invocation_short_name, kind);
  vfprintf(stderr, format, values);
  fputc('\n', stderr);
}

void acs_warn(const char *format, ...) {
  va_list values;
  va_start(values, format);
  say("warning", format, values);
  va_end(values);
}

void acs_fatal(const char *format, ...) {
  va_list values;
  va_start(values, format);
  say("error", format, values);
  va_end(values);
  exit(EXIT_FAILURE);
}

void *acs_allocated(void *memory) {
  if (!memory)
    acs_fatal("out of memory");
  return memory;
}
