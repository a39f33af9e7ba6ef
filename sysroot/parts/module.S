/* Says where the frame table of one of glibc's libraries is. They also serve programs that have no
 * runtime, and are never unloaded. */
#include "module/notes.inc"

table_note .Lslot

#if defined(ACS_LOADER) || defined(ACS_LIBC)
policy	__acs_policy_libc, ACS_POLICY_LISTS_LIBC
#endif

/* The loader and libc are there before the runtime, whose first registration finds them. */
function __acs_module_constructor
	bti	c
#if !defined(ACS_LOADER) && !defined(ACS_LIBC)
	.weak	__acs_module_open
	adrp	x16, :got:__acs_module_open
	ldr	x16, [x16, :got_lo12:__acs_module_open]
	cbz	x16, 1f
	adr	x0, .
	br	x16
#endif
1:	ret
end_function __acs_module_constructor

	.section .init_array.00000, "aw", %init_array
	.p2align 3
.Lslot:
	.xword	__acs_module_constructor
