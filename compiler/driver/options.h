// The little that the driver must know of a compiler's command line to tell whether it links.
#ifndef ACS_OPTIONS_H
#define ACS_OPTIONS_H

#include <stdbool.h>

enum acs_compiler { ACS_COMPILER_CLANG, ACS_COMPILER_GCC };

// Whether the next argument is this option's value, as with -o.
bool acs_option_takes_value(enum acs_compiler compiler, const char *option);

// Whether the compiler stops before the linker, as with -c.
bool acs_option_prevents_link(const char *option);

// Whether the compiler links for this option's sake even without a file, as with -lm.
bool acs_option_is_linker_input(const char *option);

// Whether the compiler precompiles this input and links nothing. `language` is from -x, or null.
bool acs_input_is_header(const char *path, const char *language);

// What follows `prefix` in `text`, or null if `text` starts otherwise.
const char *acs_after_prefix(const char *text, const char *prefix);

// Whether `option` is `prefix` and then a list, separated by commas, that has `item` in it.
bool acs_option_lists(const char *option, const char *prefix, const char *item);

// Whether `text` is among the null-terminated `choices`.
bool acs_is_among(const char *text, const char *const *choices);

#define ACS_IS_ONE_OF(text, ...) acs_is_among(text, (const char *const[]){__VA_ARGS__, 0})

#endif
