#include "notes.inc"

policy	__acs_policy_abort_handler, ACS_POLICY_ABORT_HANDLER
