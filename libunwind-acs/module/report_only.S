#include "notes.inc"

policy	__acs_policy_report_only, ACS_POLICY_REPORT_ONLY
