// Response files (@file), in the GNU syntax that clang reads.
#ifndef ACS_RESPONSE_FILE_H
#define ACS_RESPONSE_FILE_H

#include "string_list.h"

#include <stdbool.h>
#include <stdio.h>

// Appends the arguments in the `size` bytes at `text`, which need no terminator. Reads no file.
// As in clang, empty quotes make no argument.
// Returns false and appends nothing if there is a NUL byte, as in UTF-16 or a binary file.
bool acs_response_split(const char *text, size_t size, struct acs_string_list *arguments);

// Writes `argument`, which is not empty, so that acs_response_split and clang read it back.
void acs_response_write(FILE *file, const char *argument);

// Appends `argument`, or what the file holds if it is @file, nested files included. As in clang,
// an @file that does not exist stays as it is. A file that cannot be used ends the command.
void acs_response_expand(const char *argument, struct acs_string_list *arguments);

#endif
