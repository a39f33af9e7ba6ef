// --require: what a file must have been built with.
#ifndef ACS_CHECK_REQUIRE_H
#define ACS_CHECK_REQUIRE_H

#include "report/report.h"

// Starts out zeroed.
struct acs_requirements {
  bool forbids[ACS_PROBLEM_COUNT];
  bool spares_libraries; // a program is checked too, and the policies of its process are its own
};

// Adds the names in `list`, which commas separate.
bool acs_add_requirements(struct acs_requirements *requirements, const char *list,
                          struct acs_error *error);

void acs_apply_requirements(const struct acs_requirements *requirements, struct acs_report *report);

#endif
