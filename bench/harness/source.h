// Says where a table's figures come from.
#ifndef ACS_SOURCE_H
#define ACS_SOURCE_H

#include "results.h"

void acs_describe_source(struct acs_report *report, unsigned rounds);

#endif
