/* The frame of the exception walk, and the only two ways out of its registers: the pinned call
 * and the final jump. walk.h and pinned.h have the C side. */
#include "walk/jumper.inc"

#define LAST_REASON 8   /* _URC_CONTINUE_UNWIND */
#define CLEANUP_PHASE 2 /* ACS_WALK_CLEAN_UP */

/* The end of acs_walk_land. `how` is its last instruction. */
.macro	land how
	load_callee_saved x6, ACS_CURSOR_X(19), ACS_CURSOR_D(8)
	ldr	x29, [x6, #ACS_CURSOR_X(29)]
	add	x30, x2, #1
	mov	x16, x4
	mov	x17, x5
	mov	x15, x6
	become_callee_of_target acs_walk, x3
	/* Conventions such as preserve_most keep values in these across a call. */
	add	x14, x15, #ACS_CURSOR_D(0)
	ld1	{v0.1d-v3.1d}, [x14], #32
	ld1	{v4.1d-v7.1d}, [x14]
	add	x14, x15, #ACS_CURSOR_D(16)
	ld1	{v16.1d-v19.1d}, [x14], #32
	ld1	{v20.1d-v23.1d}, [x14], #32
	ld1	{v24.1d-v27.1d}, [x14], #32
	ld1	{v28.1d-v31.1d}, [x14]
	ldr	x18, [x15, #ACS_CURSOR_X(18)]
	ldp	x2, x3, [x15, #ACS_CURSOR_X(2)]
	ldp	x4, x5, [x15, #ACS_CURSOR_X(4)]
	ldp	x6, x7, [x15, #ACS_CURSOR_X(6)]
	ldp	x8, x9, [x15, #ACS_CURSOR_X(8)]
	ldp	x10, x11, [x15, #ACS_CURSOR_X(10)]
	ldp	x12, x13, [x15, #ACS_CURSOR_X(12)]
	ldp	x14, x15, [x15, #ACS_CURSOR_X(14)]
	mov	sp, x16
	\how	x17
	.cfi_restore_state
	row	acs_walk, JUMPER_SIZE, IN_BODY
.endm

/* x0: the subject; w1: the state. */
jumper_function acs_walk, 0
	bti	c
	open_jumper acs_walk
	bl	acs_walk_frames
	cmp	x0, #LAST_REASON
	b.hi	1f
	close_frame acs_walk, JUMPER_SAVES, JUMPER_BELOW

/* The second phase. The link is verified before it is made again. */
1:	mov	w1, #CLEANUP_PHASE
	close_frame acs_walk, JUMPER_SAVES, JUMPER_BELOW, , acs_walk_anew

/* x0, x1: their own new values; x2: site; x3: token; x4: SP; x5: where to go; x6: the cursor that
 * has the other registers; x7: the target's record on the guarded stack, or 0. */
	symbol	acs_walk_land
	turn_za_off
	cbnz	x7, 3f
2:	land	ret
3:	leave_guarded_frames x7, x5, 2b
	land	br
end_function acs_walk

/* A function of its own, so that acs-check sees a tail call and not a loop. */
function acs_walk_anew
	b	acs_walk
end_function acs_walk_anew

#define CALL_SIZE 80

/* Leaves the digest of x19 to x24 in x8. */
.macro	digest
	wide	x8, x19, x20
	wide	x9, x21, x22
	wide	x8, x8, x9
	wide	x9, x23, x24
	wide	x8, x8, x9
.endm

/* x0 to x5: arguments; x6: the function. x19 to x24 wait on the stack, with their digest as this
 * frame's nonce. */
linked_function acs_walk_call, 0, ACS_FRAME_KEEPS_TOKEN, CALL_SIZE, 0, \
		29, 10, 19, 6, 20, 5, 21, 4, 22, 3, 23, 2, 24, 1
	open_frame acs_walk_call, CALL_SIZE
	stp	x19, x20, [sp, #32]
	stp	x21, x22, [sp, #48]
	stp	x23, x24, [sp, #64]
	row	acs_walk_call, CALL_SIZE, ACS_ROW_SAVED
	describe_frame CALL_SIZE
	.irp	number, 19, 20, 21, 22, 23, 24
	.cfi_offset \number, 32 + 8 * (\number - 19) - CALL_SIZE
	.endr
	mov	x29, sp
	digest
	str	x8, [sp, #NONCE_OFFSET]
	wide	x15, x30, x28
	wide	x28, x8, x15
	row	acs_walk_call, CALL_SIZE, IN_BODY
	blr	x6
	ldp	x19, x20, [sp, #32]
	ldp	x21, x22, [sp, #48]
	ldp	x23, x24, [sp, #64]
	digest
	close_frame acs_walk_call, CALL_SIZE, 0, x8, , acs_walk_was_forged
end_function acs_walk_call
