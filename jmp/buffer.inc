#include "base/assembly.inc"
#include "buffer.h"

/* Uses only `to`. */
.macro	load_guard to
	adrp	\to, :got:ACS_POINTER_GUARD
	ldr	\to, [\to, :got_lo12:ACS_POINTER_GUARD]
	ldr	\to, [\to]
.endm

/* Adds pairs of registers to the seal in x17, as acs_seal does. */
.macro	seal_integers first, second, rest:vararg
	eor	x17, x17, \first
	pacga	x17, x17, \second
	.ifnb	\rest
	seal_integers \rest
	.endif
.endm

.macro	seal_floats first, second, rest:vararg
	fmov	x14, \first
	fmov	x15, \second
	seal_integers x14, x15
	.ifnb	\rest
	seal_floats \rest
	.endif
.endm

/* Leaves in x17 the seal of the live callee-saved registers and of the four that are named, using
 * x14 and x15. The stamp comes first and serves as the seal's domain. What steers control comes
 * last, where a collision in the data before it cannot swap it. */
.macro	seal_registers stamp, token, stack, pc
	pacga	x17, \stamp, x19
	seal_integers x20, x21, x22, x23, x24, x25, x26, x27
	seal_floats d8, d9, d10, d11, d12, d13, d14, d15
	seal_integers x29, \token, \stack, \pc
.endm

.macro	seal_mask mask
	pacga	x17, x17, \mask
	orr	x17, x17, #1
.endm
