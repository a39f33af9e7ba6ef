/* Takes a copy of the live registers. */
#include "base/seal.h"
#include "walk/jumper.inc"

/* x0: a struct acs_cursor. */
function acs_capture
	bti	c
	store_callee_saved x0, ACS_CURSOR_X(19), ACS_CURSOR_D(8)
	str	x18, [x0, #ACS_CURSOR_X(18)]
	stp	x29, x30, [x0, #ACS_CURSOR_X(29)]
	mov	x1, sp
	stp	x1, x30, [x0, #ACS_CURSOR_SP]
	sub	x1, x30, #1
	str	x1, [x0, #ACS_CURSOR_SITE]
	ret
end_function acs_capture

/* Stores `first` and the register after it, and so on, from a list of such pairs. */
.macro	store_pairs kind, at, first, second, rest:vararg
	stp	\kind\first, \kind\second, [x0, #\at + 8 * \first]
	.ifnb	\rest
	store_pairs \kind, \at, \rest
	.endif
.endm

/* x0: an unw_context_t. The word after the PC takes the long seal that lets unw_resume come back
 * here; resume.h checks it. */
function unw_getcontext, 1
	bti	c
	store_pairs x, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, \
		20, 21, 22, 23, 24, 25, 26, 27, 28, 29
	store_pairs d, ACS_CURSOR_D(0), 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, \
		16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29
	str	d30, [x0, #ACS_CURSOR_D(30)]
	str	d31, [x0, #ACS_CURSOR_D(31)]
	mov	x16, sp
	stp	x30, x16, [x0, #ACS_CURSOR_X(30)]
	mov	x16, #ACS_DOMAIN_CONTEXT
	pacga	x17, x30, x16
	pacga	x16, x16, x30
	eor	x16, x16, x28
	eor	x17, x17, x30
	pacga	x16, x16, x30
	pacga	x17, x17, x28
	orr	x16, x16, x17, lsr 32
	stp	x30, x16, [x0, #ACS_CURSOR_PC]
	mov	w0, #0
	ret
end_function unw_getcontext
