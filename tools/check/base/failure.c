#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static struct acs_error *last_words;

bool acs_fail(struct acs_error *error, const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsnprintf(error->message, sizeof error->message, format, values);
  va_end(values);
  error->holds_no_code = false;
  return false;
}

bool acs_decline(struct acs_error *error, const char *cause) {
  acs_fail(error, "%s", cause);
  error->holds_no_code = true;
  return false;
}

void acs_give_up(const char *cause) {
  if (last_words)
    acs_fail(last_words, "%s", cause);
  else
    fprintf(stderr, "acs-check: error: %s\n", cause);
  _exit(ACS_UNREADABLE);
}

void acs_leave_cause_in(struct acs_error *error) { last_words = error; }
