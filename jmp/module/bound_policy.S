/* -facs-longjmp=bound on a program's link: for every jump in the process. */
#include "module/notes.inc"

policy	__acs_policy_bound_longjmp, ACS_POLICY_BOUND_LONGJMP
