// Matching the words of a command line.
#ifndef ACS_TEXT_H
#define ACS_TEXT_H

#include <stdbool.h>

// What follows `prefix` in `text`, or null if `text` starts otherwise.
const char *acs_after_prefix(const char *text, const char *prefix);

// Whether `text` is among the null-terminated `choices`.
bool acs_is_among(const char *text, const char *const *choices);

// Whether `text` matches one of the null-terminated `patterns`, which are globs.
bool acs_matches_any(const char *text, const char *const *patterns);

#define ACS_IS_ONE_OF(text, ...) acs_is_among(text, (const char *const[]){__VA_ARGS__, 0})
#define ACS_MATCHES(text, ...) acs_matches_any(text, (const char *const[]){__VA_ARGS__, 0})

#endif
