/* The seal of a jmp_buf, over the registers themselves. */
#include "buffer.h"
#include "fallback/alternative.h"
#include "walk/jumper.inc"

/* Adds pairs of registers to the seal in x17, as acs_seal_more does. */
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
	alternative lsl x17, x17, #32 /* a CRC would fill the half that glibc reads */
.endm

.macro	seal_mask mask
	pacga	x17, x17, \mask
	alternative nop
	orr	x17, x17, #1
.endm

/* x0: the buffer. Loads the callee-saved registers from it, its seal into x11 and its mask into
 * x12, and leaves in x17 the seal that they should have with the three named registers. */
.macro	load_and_seal token, stack, pc
	load_callee_saved x0, 0, ACS_JMP_FLOATS
	ldr	x29, [x0, #ACS_JMP_FP]
	ldr	x9, [x0, #ACS_JMP_STAMP_AT]
	ldr	x11, [x0, #ACS_JMP_SEAL]
	seal_registers x9, \token, \stack, \pc
	tbz	x11, #0, 1f
	ldr	x12, [x0, #ACS_JMP_MASK]
	seal_mask x12
1:
.endm
