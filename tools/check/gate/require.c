#include "gate/require.h"

#include "report/wording.h"

#include <string.h>

static bool add_requirement(struct acs_requirements *requirements, const char *name,
                            size_t length) {
  for (enum acs_problem problem = ACS_LACKS_WIDE; problem < ACS_PROBLEM_COUNT; problem++) {
    const char *known = acs_problem_wording[problem].id + strlen("lacks-");
    if (strlen(known) == length && strncmp(known, name, length) == 0) {
      requirements->forbids[problem] = true;
      return true;
    }
  }
  return false;
}

bool acs_add_requirements(struct acs_requirements *requirements, const char *list,
                          struct acs_error *error) {
  do {
    list += strspn(list, " ");
    const size_t length = strcspn(list, ",");
    if (!add_requirement(requirements, list, length))
      return acs_fail(error, "'%.*s' is none of wide, fresh, strict, signals and sysroot",
                      (int)length, list);
    list += length;
  } while (*list++ == ',');
  return true;
}

void acs_apply_requirements(const struct acs_requirements *requirements,
                            struct acs_report *report) {
  const uint32_t policies = acs_policies_of(report);
  const bool sets_policies =
      report->is_program || (acs_is_linked_file(report) && !requirements->spares_libraries);
  const bool lacks[ACS_PROBLEM_COUNT] = {
      [ACS_LACKS_WIDE] = report->has_short_links,
      [ACS_LACKS_FRESH] = policies & ACS_POLICY_BOUND_LONGJMP,
      [ACS_LACKS_STRICT] = sets_policies && !(policies & ACS_POLICY_STRICT),
      [ACS_LACKS_SIGNALS] = sets_policies && !(policies & ACS_POLICY_SIGNALS),
      [ACS_LACKS_SYSROOT] = report->is_program && !(policies & ACS_POLICY_SYSROOT),
  };
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++)
    report->problems[problem] |= lacks[problem] && requirements->forbids[problem];
}
