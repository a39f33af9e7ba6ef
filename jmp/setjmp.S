/* The setjmp family. */
#include "buffer.inc"

#include <sys/syscall.h>

/* x0: the buffer. Leaves the seal in x17. */
.macro	fill
	store_callee_saved x0, 0, ACS_JMP_FLOATS
	mrs	x9, tpidr_el0
	movk	x9, #ACS_JMP_STAMP, lsl #48
	load_guard x10, x14
	mov	x11, sp
	guard	x12, x30, x10, x14
	guard	x13, x11, x10, x14
	stp	x29, x12, [x0, #ACS_JMP_FP]
	stp	x9, x13, [x0, #ACS_JMP_STAMP_AT]
	seal_registers x9, x28, x11, x30
.endm

function _setjmp, 1
	symbol	acs_own_setjmp
	bti	c
	turn_za_off
	symbol	acs_filling
	fill
	str	x17, [x0, #ACS_JMP_SEAL]
	symbol	acs_filling_end
	mov	w0, #0
	ret
end_function _setjmp

/* As in glibc, the function saves the mask, and the macro of <setjmp.h> calls _setjmp. */
function setjmp, 1
	bti	c
	mov	w1, #1
	symbol	sigsetjmp, 1
	symbol	__sigsetjmp, 1
	bti	c
	turn_za_off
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
	stp	x17, x1, [x0, #ACS_JMP_SEAL]
	symbol	acs_filling_with_mask_end
	mov	w0, #0
	ret
	.size	sigsetjmp, . - sigsetjmp
	.size	__sigsetjmp, . - __sigsetjmp
end_function setjmp
