/* The setjmp family. */
#include "buffer.inc"

#include <sys/syscall.h>

/* Leaves the guard's key in x10 and its rotation in x15. A constructor that has come before ours
 * finds them unknown, and starts `again` once they are. Notes where the guarded control stack
 * is, as glibc does. */
.macro	prepare again
	load_guard x10, x15
#ifdef ACS_STATIC
	tbz	x15, #ACS_GUARD_SME_BIT, .Lprepared\@
#else
	tbnz	x15, #ACS_GUARD_SME_BIT, .Lhas_sme\@
	tbnz	x15, #ACS_GUARD_KNOWN_BIT, .Lprepared\@
	adr	x9, \again
	b	acs_initialise_and_retry
.Lhas_sme\@:
#endif
	turn_za_off 1
.Lprepared\@:
	tbz	x15, #ACS_GUARD_GCS_BIT, .Lnoted\@
	.arch_extension gcs
	find_guarded_stack .Lnoted\@
	mrs	x9, gcspr_el0
	add	x9, x9, #8
	str	x9, [x0, #ACS_JMP_GUARDED_SP]
.Lnoted\@:
.endm

/* x0: the buffer; x10 and x15: as prepared. Leaves the seal in x17, and its address in x0. */
.macro	fill
	mrs	x9, tpidr_el0
	movk	x9, #ACS_JMP_STAMP, lsl #48
	mov	x11, sp
	guard	x12, x30, x10, x15
	guard	x13, x11, x10, x15
	stp	x9, x13, [x0, #ACS_JMP_STAMP_AT]
	stp	x29, x12, [x0, #ACS_JMP_FP]
	stp	x27, x28, [x0, #64]
	stp	x25, x26, [x0, #48]
	stp	x23, x24, [x0, #32]
	stp	x21, x22, [x0, #16]
	stp	x19, x20, [x0], #ACS_JMP_FLOATS
	st1	{v8.1d-v11.1d}, [x0], #32
	st1	{v12.1d-v15.1d}, [x0], #32
	seal_registers x9, x28, x11, x30
.endm

function _setjmp, REPLACEABLE
2:	bti	c
	prepare	2b
	symbol	acs_filling
	fill
	str	x17, [x0]
	symbol	acs_filling_end
	mov	w0, #0
	ret
end_function _setjmp

/* Leaves the pointers as they are, for pointer_guard.c. */
function acs_unguarded_setjmp
	bti	c
	mov	x10, #0
	mov	x15, #0
	b	acs_filling
end_function acs_unguarded_setjmp

/* As in glibc, the function saves the mask, and the macro of <setjmp.h> calls _setjmp. */
function setjmp, REPLACEABLE
	bti	c
	mov	w1, #1
	symbol	sigsetjmp, REPLACEABLE
	symbol	__sigsetjmp, 1
2:	bti	c
	prepare	2b
	cbnz	w1, 1f
	b	acs_filling
1:
	/* The mask goes through the stack, so that the buffer is untouched until x0 holds it again. */
	mov	x9, x0
	sub	sp, sp, #16
	row	setjmp, 16
	mov	x0, #0
	mov	x1, #0
	mov	x2, sp
	mov	x3, #8
	mov	x8, #SYS_rt_sigprocmask
	svc	#0
	ldr	x1, [sp], #16
	row	setjmp, 0
	mov	x0, x9
	symbol	acs_filling_with_mask
	fill
	seal_mask x1
	stp	x17, x1, [x0]
	symbol	acs_filling_with_mask_end
	mov	w0, #0
	ret
	.size	sigsetjmp, . - sigsetjmp
	.size	__sigsetjmp, . - __sigsetjmp
end_function setjmp
