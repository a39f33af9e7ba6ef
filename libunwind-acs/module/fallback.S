#include "notes.inc"

policy	__acs_policy_fallback, ACS_POLICY_FALLBACK
