/* The shared runtime's public names for the functions that it wraps. Each leaves every argument as
 * it is, since the function that it leads to may be another one of the same name. */
#include "base/assembly.inc"
#include "start_up/wrapped.h"

	.hidden	acs_definitions
	.set	.Lroute, 0

.macro	entry name
function \name, 1
	bti	c
	adrp	x16, acs_definitions
	ldr	x16, [x16, #.Lroute]
	cbz	x16, 1f
	br	x16
1:	adr	x9, .L\name\()_code
	b	acs_initialise_and_retry
end_function \name
	.set	.Lroute, .Lroute + 8
.endm

#define ENTRY(name) entry name;
ACS_WRAPPED_FUNCTIONS(ENTRY)
