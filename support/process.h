// Finding our own files and running other programs. Failures end the command.
#ifndef ACS_PROCESS_H
#define ACS_PROCESS_H

#include "string_list.h"

#include <stdbool.h>
#include <sys/types.h>

// Where the toolchain is, for an executable in `folder` of it. Symbolic links are resolved.
const char *acs_prefix_above(const char *folder);

// The same, for a command in bin.
static inline const char *acs_prefix(void) { return acs_prefix_above("bin"); }

// Replaces this process with `command`, which is looked up in PATH.
__attribute__((noreturn)) void acs_exec(const struct acs_string_list *command);

// fork() that cannot fail and does not duplicate buffered output.
pid_t acs_fork(void);

// Runs `command` to its end and returns its status as a shell would give it.
int acs_run_and_wait(const struct acs_string_list *command);

// Runs `command` to its end, and appends the lines of both its outputs. Says whether it succeeded.
bool acs_run_for_lines(const struct acs_string_list *command, struct acs_string_list *lines);

#endif
