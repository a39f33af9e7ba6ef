// --allow: lists of the gaps that have been accepted.
#ifndef ACS_CHECK_ALLOW_H
#define ACS_CHECK_ALLOW_H

#include "report/report.h"

struct acs_allowance {
  char *files; // a glob, or null for all files
  char *gaps;  // a glob
  const char *list;
  size_t line;
};

// Starts out zeroed.
typedef ACS_ARRAY(struct acs_allowance) acs_allowances;

// Adds the entries of the list at `path`, which must outlive them.
bool acs_read_allowances(acs_allowances *allowances, const char *path, struct acs_error *error);

// Marks the gaps of the file at `path` that are allowed. `used` has a flag for each entry, which is
// set if the entry matches one.
void acs_apply_allowances(const acs_allowances *allowances, bool *used, const char *path,
                          struct acs_report *report, const struct acs_options *options);

void acs_name_unused_allowances(const acs_allowances *allowances, const bool *used);

#endif
