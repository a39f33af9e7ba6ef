/* -facs-fallback: a static program's entry. A resolver of the runtime's could come after one of the
 * program's. x0 is for _start. */
#include "base/assembly.inc"

function __acs_fallback_entry
	bti	c
	mov	x1, sp
	adrp	x2, __acs_fallback_start
	add	x2, x2, :lo12:__acs_fallback_start
	b	acs_fall_back
end_function __acs_fallback_entry

function __acs_fallback_start
	bti	c
	b	_start
end_function __acs_fallback_start
