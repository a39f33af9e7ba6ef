/* -facs-sysroot: a program that checks at start-up that it has been given the protected libraries. */
#include "notes.inc"

policy	__acs_policy_sysroot, ACS_POLICY_SYSROOT | ACS_POLICY_LISTS_LIBC

	.section .init_array.00001, "aw", %init_array
	.p2align 3
	.xword	__acs_require_sysroot
