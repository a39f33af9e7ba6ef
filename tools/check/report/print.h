// Writes reports. Every name is escaped, so that only printable ASCII comes out.
#ifndef ACS_CHECK_PRINT_H
#define ACS_CHECK_PRINT_H

#include "report/report.h"

#include <stdio.h>

void acs_print_text(FILE *out, const char *path, const struct acs_report *report,
                    const struct acs_options *options);
void acs_print_escaped(FILE *out, const char *text);

// Writes "acs-check: LEVEL: SUBJECT: CAUSE" to standard error.
void acs_complain(const char *level, const char *subject, const char *cause);

// Each writes one object.
void acs_print_json(FILE *out, const char *path, const struct acs_report *report,
                    const struct acs_options *options);
void acs_print_json_error(FILE *out, const char *path, const struct acs_error *error);

#endif
