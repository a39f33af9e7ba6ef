// The list of what one run checks, in order.
#ifndef ACS_CHECK_TARGETS_H
#define ACS_CHECK_TARGETS_H

#include "base/allocation.h"

#include <stdbool.h>

enum acs_target_kind {
  ACS_TARGET_NAMED,
  ACS_TARGET_FOUND,           // in a folder: it is passed over unless it is AArch64 machine code
  ACS_TARGET_START_OF_FOLDER, // of one that was named
  ACS_TARGET_END_OF_FOLDER,
  ACS_TARGET_NEEDED,
  ACS_TARGET_SYSTEM_LIBRARY, // needed, and one of glibc's or libstdc++, built without protection
  ACS_TARGET_FAILURE,
};

struct acs_target {
  enum acs_target_kind kind;
  char *name;   // for the report
  char *detail; // the path to open, or the cause of a failure
};

// Starts out zeroed.
typedef ACS_ARRAY(struct acs_target) acs_targets;

// Copies the strings.
void acs_add_target(acs_targets *targets, enum acs_target_kind kind, const char *name,
                    const char *detail);

// Files and folders, however they were reached. Starts out zeroed.
struct acs_file_set {
  void *tree;
};

// Adds what `path` leads to. Returns false if it was in the set already.
bool acs_is_new_file(struct acs_file_set *set, const char *path);
void acs_file_set_free(struct acs_file_set *set);

#endif
