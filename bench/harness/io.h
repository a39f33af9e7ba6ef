// Commands and files. Failures end the benchmark.
#ifndef ACS_IO_H
#define ACS_IO_H

#include "string_list.h"

#include <stdio.h>

// Runs `command`, which must succeed, then frees it. The caller frees the lines that it printed.
struct acs_string_list acs_output_of(struct acs_string_list *command);

// The lines of a file, without their newlines.
struct acs_string_list acs_read_lines(const char *path);

// What follows `prefix` in the last line that starts with it, or null.
const char *acs_after_prefix(const struct acs_string_list *lines, const char *prefix);

// A file written between these two calls replaces `path` whole, or not at all.
FILE *acs_begin_file(const char *path);
void acs_commit_file(FILE *file, const char *path);

#endif
