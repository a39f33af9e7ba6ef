/* The frame of the exception walk, and the only two ways out of its registers: the pinned call
 * and the final jump. walk.h has the C declarations. */
#include "base/assembly.inc"

#define PINNED JUMPER_LOCALS

/* x0 to x3: the walk. Leaves their digest in x8. */
.macro	digest
	wide	x8, x0, x1
	wide	x9, x2, x3
	wide	x8, x8, x9
.endm

/* x0: the subject; x1: the state. */
jumper_function acs_walk, 0
	bti	c
	open_jumper acs_walk
	bl	acs_walk_begin
.Lfinished:
	close_frame acs_walk, JUMPER_SAVES, JUMPER_BELOW

/* x0: site; x1: token; x2: state and SP; x3: subject; x4: the function; x5 to x7: its arguments.
 * The first four wait on the stack, with their digest as this frame's nonce. */
	symbol	acs_walk_call
	digest
	add	x9, sp, #PINNED
	stp	x0, x1, [x9]
	stp	x2, x3, [x9, #16]
	str	x28, [x9, #32]
	str	x8, [sp, #JUMPER_BELOW + NONCE_OFFSET]
	wide	x28, x8, x28
	mov	x16, x4
	mov	x0, x3
	mov	x1, x5
	mov	x3, x7
	mov	x4, sp
	lsr	x5, x2, #56
	mov	x2, x6
	blr	x16

	mov	x4, x0
	add	x9, sp, #PINNED
	ldp	x0, x1, [x9]
	ldp	x2, x3, [x9, #16]
	ldr	x10, [x9, #32]
	digest
	wide	x8, x8, x10
	mov	x5, sp
	cmp	x8, x28
	b.ne	1f
	mov	x28, x10
	bl	acs_walk_continue
	b	.Lfinished
1:	bl	acs_walk_was_forged

/* x0, x1: their own new values; x2: site; x3: token; x4: SP; x5: where to go; x6: the cursor that
 * has the other registers. */
	symbol	acs_walk_land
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
	/* Not br: a return address, where unw_resume may go, is no BTI landing pad. */
	ret	x17
end_function acs_walk
