// Audits one input.
#ifndef ACS_CHECK_AUDIT_H
#define ACS_CHECK_AUDIT_H

#include "file/origin.h"
#include "report/report.h"

// Returns false if the input cannot be read. The caller frees `report` either way.
bool acs_audit(struct acs_source file, struct acs_references *references, struct acs_report *report,
               struct acs_error *error);

#endif
