// --needed: follows files to the libraries that they load.
#ifndef ACS_CHECK_NEEDED_H
#define ACS_CHECK_NEEDED_H

#include "gate/targets.h"

// Adds each library that is not listed yet, or a failure if it cannot be found. If `root` is null,
// libraries are looked for where acs-run would find them.
void acs_add_needed(acs_targets *targets, const char *root);

#endif
