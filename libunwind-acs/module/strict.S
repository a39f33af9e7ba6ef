#include "notes.inc"

policy	__acs_policy_strict, ACS_POLICY_STRICT
