/* The longjmp family's frame and final jump. longjmp.h has the C declarations. */
#include "buffer.inc"
#include "longjmp.h"

#include <sys/syscall.h>

#define SIG_SETMASK 2

/* The end of acs_jump_land. `how` is its last instruction. */
.macro	land how
	mov	w0, w6
	mov	x16, x4
	mov	x30, x5
	become_callee_of_target __acs_longjmp_bound, x7
	mov	sp, x16
	\how	x30
	.cfi_restore_state
	row	__acs_longjmp_bound, JUMPER_SIZE, IN_BODY
.endm

/* x0: the buffer; w1: the value. */
jumper_function __acs_longjmp_bound, 1
	bti	c
	mov	w2, #ACS_JUMP_BOUND
	b	.Lbegin
	symbol	__longjmp_chk, REPLACEABLE
	bti	c
	mov	w2, #ACS_JUMP_FORTIFIED
	b	.Lbegin
	/* Last, so that debuggers give the shared body this name. */
	.irp	alias, _longjmp, siglongjmp, longjmp
	symbol	\alias, REPLACEABLE
	.endr
	bti	c
	mov	w2, #ACS_JUMP_AS_LINKED
.Lbegin:
	turn_za_off
	open_jumper __acs_longjmp_bound
	str	x0, [sp, #JUMPER_LOCALS]
	str	x1, [sp, #JUMPER_LOCALS + 8]
	bl	acs_jump_begin
	mov	x2, x0
	ldr	x0, [sp, #JUMPER_LOCALS]
	ldr	x1, [sp, #JUMPER_LOCALS + 8]
	cbnz	x2, 5f
	bl	acs_jump_on_seal

/* x0: the buffer; w1: the value; x2: the target's live token; x3 to x5: the token, SP and PC that
 * the buffer was found to hold. They are not read again, so what is sealed is what was checked. */
	symbol	acs_jump_land
	load_and_seal x3, x4, x5
	cmp	x17, x11
	b.ne	4f
	cmp	w1, #0
	csinc	w6, w1, wzr, ne
	mov	x7, x2
	mov	x13, x0
	tbz	x11, #0, 3f
	str	x12, [sp, #JUMPER_LOCALS]
	mov	x0, #SIG_SETMASK
	add	x1, sp, #JUMPER_LOCALS
	mov	x2, #0
	mov	x3, #8
	mov	x8, #SYS_rt_sigprocmask
	svc	#0
3:	find_guarded_stack 2f
	ldr	x13, [x13, #ACS_JMP_GUARDED_SP]
	sub	x13, x13, #8
	leave_guarded_frames x13, x5, 2f
	land	br
2:	land	ret

/* The jump starts again with the method in w2: after a wrong seal, or after glibc's cleanups. */
4:	mov	w2, #ACS_JUMP_WRONG_SEAL
5:	add	x29, sp, #JUMPER_BELOW
	load_callee_saved x29, 32, 112
	close_frame __acs_longjmp_bound, JUMPER_SAVES, JUMPER_BELOW, , .Lbegin
	.irp	alias, __longjmp_chk, _longjmp, siglongjmp, longjmp
	.size	\alias, . - \alias
	.endr
end_function __acs_longjmp_bound
