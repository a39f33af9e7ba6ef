// Finding our own files and running other programs. Failures end the command.
#ifndef ACS_PROCESS_H
#define ACS_PROCESS_H

#include "string_list.h"

#include <sys/types.h>

// The folder above the one that holds this executable, symbolic links resolved.
const char *acs_prefix(void);

// Replaces this process with `command`, which is looked up in PATH.
__attribute__((noreturn)) void acs_exec(const struct acs_string_list *command);

// fork() that cannot fail and does not duplicate buffered output.
pid_t acs_fork(void);

// Runs `command` to its end and returns its status as a shell would give it.
int acs_run_and_wait(const struct acs_string_list *command);

#endif
