/* The jumps that glibc makes for itself: after an error in dlopen, and to a thread's start or to a
 * pthread_cleanup_push. They go by the buffer's seal, as those of -facs-longjmp=bound do. A search
 * would need the runtime, which the loader cannot call, and pthread_exit may leave a fiber. */
#include "seal.inc"

.macro	load_key key
#ifdef ACS_LIBC
	adrp	\key, :got:__pointer_chk_guard
	ldr	\key, [\key, :got_lo12:__pointer_chk_guard]
	ldr	\key, [\key]
#else
	adrp	\key, __pointer_chk_guard_local
	ldr	\key, [\key, :lo12:__pointer_chk_guard_local]
#endif
.endm

/* x0: the buffer; w1: whether to save the signal mask, which glibc never asks for itself. */
function __acs_glibc_setjmp
#ifdef ACS_LIBC
	/* The end of libc's public setjmp, which fills the buffers of a program without the runtime. */
	symbol	__acs_glibc_finish_setjmp
	cbz	w1, 1f
	b	__sigjmp_save
#endif
1:	store_callee_saved x0, 0, ACS_JMP_FLOATS
	mrs	x9, tpidr_el0
	movk	x9, #ACS_JMP_STAMP, lsl #48
	load_key x10
	mov	x11, sp
	eor	x12, x30, x10
	eor	x13, x11, x10
	stp	x29, x12, [x0, #ACS_JMP_FP]
	stp	x9, x13, [x0, #ACS_JMP_STAMP_AT]
	seal_registers x9, x28, x11, x30
	str	x17, [x0, #ACS_JMP_SEAL]
	mov	w0, #0
	ret
end_function __acs_glibc_setjmp

/* x0: the buffer; w1: the value, never 0. x3 to x5: the token, SP and PC, each read once. */
jumper_function __acs_glibc_longjmp, 0, 0
	save_everything __acs_glibc_longjmp, 0
	wide	x28, x30, x28
	row	__acs_glibc_longjmp, JUMPER_SAVES, IN_BODY
	load_key x10
	ldr	x3, [x0, #ACS_JMP_FP - 8]
	ldr	x4, [x0, #ACS_JMP_STAMP_AT + 8]
	ldr	x5, [x0, #ACS_JMP_FP + 8]
	eor	x4, x4, x10
	eor	x5, x5, x10
	load_and_seal x3, x4, x5
	cmp	x17, x11
	b.ne	2f
	mov	w0, w1
	mov	x16, x4
	mov	x30, x5
	become_callee_of_target __acs_glibc_longjmp, x3
	mov	sp, x16
	ret
	.cfi_restore_state
	row	__acs_glibc_longjmp, JUMPER_SAVES, IN_BODY
2:	mov	x29, sp
	bl	__acs_glibc_refuse_jump
end_function __acs_glibc_longjmp
