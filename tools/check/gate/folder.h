// Finds the files that an argument stands for.
#ifndef ACS_CHECK_FOLDER_H
#define ACS_CHECK_FOLDER_H

#include "gate/targets.h"

// Adds the file at `path`, or each file under that folder once. Links within `root`, which may be
// null, are followed as they would be on that system.
void acs_add_argument(acs_targets *targets, const char *path, const char *root);

#endif
