/* Corrects the CFI of the few functions in glibc's assembly where it is wrong or incomplete. */
#ifndef ACS_GLIBC_RULES_H
#define ACS_GLIBC_RULES_H

#include "foreign/cfi.h"

/* For a function whose code can be read. False if no rules can describe it there. */
bool acs_mend_glibc_rules(const struct acs_fde *fde, uint64_t site, struct acs_rules *rules);

#endif
