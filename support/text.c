#include "text.h"

#include <fnmatch.h>
#include <string.h>

const char *acs_after_prefix(const char *text, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool acs_is_among(const char *text, const char *const *choices) {
  for (; *choices; choices++)
    if (strcmp(text, *choices) == 0)
      return true;
  return false;
}

bool acs_matches_any(const char *text, const char *const *patterns) {
  for (; *patterns; patterns++)
    if (fnmatch(*patterns, text, 0) == 0)
      return true;
  return false;
}
