// Keeps functions that have opted out apart from protected ones.
#ifndef ACS_GCC_INLINING_H
#define ACS_GCC_INLINING_H

namespace acs {

void hook_inlining();

// Before any inlining: gives the unit a copy of each such function that would otherwise have none.
void keep_bodies_of_opt_outs();

} // namespace acs

#endif
