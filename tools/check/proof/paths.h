// Follows every path through one listed function.
#ifndef ACS_CHECK_PATHS_H
#define ACS_CHECK_PATHS_H

#include "proof/callee.h"
#include "proof/claims.h"

// Adds to `flaws`. Returns whether hand-written code gives x28 another frame's token: such a path
// is checked only up to there.
bool acs_check_paths(const struct acs_image *image, struct acs_callee handler,
                     struct acs_range code, const struct acs_claims *claims,
                     struct acs_flaws *flaws);

#endif
