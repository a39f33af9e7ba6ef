/* The second line of a report. */
#ifndef ACS_IDENTITY_H
#define ACS_IDENTITY_H

#include "base/line.h"

/* Names the build of the module that holds `address`, the process, the thread and our version. */
void acs_add_identity(struct acs_line *line, uint64_t address);

#endif
