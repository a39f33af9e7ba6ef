// What acs-run must know of the file that it is to run.
#ifndef ACS_RUN_PROGRAM_H
#define ACS_RUN_PROGRAM_H

#include <stdbool.h>

struct acs_program {
  bool is_dynamic;
  bool needs_sysroot; // It was linked with -facs-sysroot.
};

// Ends the command with an error unless `path` is an AArch64 program that may be executed.
struct acs_program acs_read_program(const char *path);

#endif
