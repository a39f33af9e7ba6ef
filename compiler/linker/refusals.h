// Links that cannot be protected, and flags that would weaken one. docs/flags.md lists them.
#ifndef ACS_LINK_REFUSALS_H
#define ACS_LINK_REFUSALS_H

#include "plan.h"

// Ends the command with an error that names the cause, or warns of flags that will be overridden.
void acs_check_link(const struct acs_link_plan *plan, const char *linker);

#endif
