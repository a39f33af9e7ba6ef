// Runs a compiler or a linker, however long its command line has become.
#ifndef ACS_LONG_COMMAND_H
#define ACS_LONG_COMMAND_H

#include "response_file.h"

// Replaces this process with `command`. Arguments that exec cannot take go in a response file.
__attribute__((noreturn)) void acs_exec_long(const struct acs_string_list *command,
                                             enum acs_response_dialect dialect);

#endif
