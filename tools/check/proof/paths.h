// Follows every path through one listed function.
#ifndef ACS_CHECK_PATHS_H
#define ACS_CHECK_PATHS_H

#include "elf/table.h"
#include "file/linkage.h"

// Adds to `flaws`. Returns whether hand-written code gives x28 another frame's token: such a path
// is checked only up to there.
bool acs_check_paths(const struct acs_image *image, const struct acs_linkage *linkage,
                     struct acs_range code, const struct acs_claims *claims,
                     struct acs_flaws *flaws);

#endif
