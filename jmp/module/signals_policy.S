/* -facs-signals: tells acs-check that the flag was given. The binding itself is in signals/. */
#include "module/notes.inc"

policy	__acs_policy_signals, ACS_POLICY_SIGNALS
