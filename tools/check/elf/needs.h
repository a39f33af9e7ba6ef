// Reads what a linked file asks of the dynamic linker, and nothing else of it.
#ifndef ACS_CHECK_NEEDS_H
#define ACS_CHECK_NEEDS_H

#include "base/allocation.h"

#include <stdbool.h>

// A string that the file does not have is null.
struct acs_needs {
  bool is_program;
  bool has_table;
  bool needs_sysroot;
  char *interpreter;
  char *soname;
  char *rpath; // null also if there is a runpath, which overrides it
  char *runpath;
  ACS_ARRAY(char *) libraries;
};

// Returns false, with nothing to free, unless the file is an AArch64 program or shared library.
bool acs_read_needs(const char *path, struct acs_needs *needs);
void acs_needs_free(struct acs_needs *needs);

#endif
