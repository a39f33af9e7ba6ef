// Reads a file that a person has written, whatever saved it.
#ifndef ACS_CHECK_TEXT_FILE_H
#define ACS_CHECK_TEXT_FILE_H

#include "base/failure.h"

// Returns the text, which the caller frees, or null. The file may be a pipe, and in UTF-8 or
// UTF-16. In the text every line ends in \n alone, and every kind of blank is a plain space.
char *acs_read_text_file(const char *path, struct acs_error *error);

#endif
