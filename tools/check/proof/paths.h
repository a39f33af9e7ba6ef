// Follows every path through one listed function.
#ifndef ACS_CHECK_PATHS_H
#define ACS_CHECK_PATHS_H

#include "proof/graph.h"

// Adds to `flaws`. Returns whether hand-written code gives x28 another frame's token: such a path
// is checked only up to there. It works out the subject's vector length itself.
bool acs_check_paths(struct acs_subject subject, struct acs_flaws *flaws);

#endif
