// How a program is to be run.
#ifndef ACS_LAUNCH_H
#define ACS_LAUNCH_H

#include "string_list.h"

#include <stdbool.h>

struct acs_launch {
  struct acs_string_list program; // Its path and arguments.
  struct acs_string_list environment;
  struct acs_string_list qemu_arguments;
  struct acs_string_list gdb_arguments;
  const char *cpu; // Null for the default.
  const char *sysroot;
  bool emulate;
  bool debug;
};

// Replaces this process with the program, or with QEMU running it.
__attribute__((noreturn)) void acs_launch(const struct acs_launch *launch);

// Runs the program under gdb and returns gdb's exit status.
int acs_debug(struct acs_launch *launch);

#endif
