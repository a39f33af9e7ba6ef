// What the reports call things.
#ifndef ACS_CHECK_WORDING_H
#define ACS_CHECK_WORDING_H

#include "report/report.h"

struct acs_wording {
  const char *id; // for programs
  const char *text;
};

extern const struct acs_wording acs_flaw_wording[ACS_FLAW_COUNT];
extern const struct acs_wording acs_problem_wording[ACS_PROBLEM_COUNT];
extern const struct acs_wording acs_origin_wording[ACS_ORIGIN_COUNT];
extern const struct acs_wording acs_binding_wording[ACS_BINDS_UNNAMED + 1];
extern const struct acs_wording acs_bti_wording[ACS_BTI_ON + 1];
extern const struct acs_wording acs_kind_wording[ACS_LINKED_DYNAMICALLY + 1];

extern const char *const acs_mode_names[ACS_LINK_NONCE + 1];
extern const char *const acs_relro_names[ACS_RELRO_FULL + 1];

// The name is the driver's flag without "-facs-".
struct acs_policy_name {
  uint32_t bit;
  const char *name;
};

#define ACS_POLICY_COUNT 7
extern const struct acs_policy_name acs_policy_names[ACS_POLICY_COUNT];

#endif
