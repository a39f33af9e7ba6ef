// Response files (@file), in the GNU syntax that compilers and linkers read.
#ifndef ACS_RESPONSE_FILE_H
#define ACS_RESPONSE_FILE_H

#include "string_list.h"

#include <stdbool.h>
#include <stdio.h>

// Empty quotes are an argument for GCC and GNU ld, and nothing for clang and lld.
enum acs_response_dialect { ACS_RESPONSE_GNU, ACS_RESPONSE_LLVM };

enum acs_response_status { ACS_RESPONSE_OK, ACS_RESPONSE_HAS_NUL, ACS_RESPONSE_BROKEN_UTF16 };

// Appends the arguments in the `size` bytes at `text`, which need no terminator. Reads no file.
// As in clang, UTF-16 with a byte-order mark becomes UTF-8. Empty quotes are an argument.
// Appends nothing if it fails.
enum acs_response_status acs_response_split(const char *text, size_t size,
                                            struct acs_string_list *arguments);

// Writes `argument` so that acs_response_split reads it back.
void acs_response_write(FILE *file, const char *argument);

// Appends `argument`, or what the file holds if it is @file, nested files included. As in clang,
// an @file that does not exist stays as it is. A file that cannot be used ends the command.
void acs_response_expand(const char *argument, enum acs_response_dialect dialect,
                         struct acs_string_list *arguments);

#endif
