/* For a public function that is called before the runtime's constructor. */
#include "base/assembly.inc"

#define SAVES 32
#define ARGUMENTS 208

/* x9: the function to enter again, with the caller's x0 to x8, q0 to q7 and x30. It waits in memory
 * and is made the frame's nonce. */
linked_function acs_initialise_and_retry, 0, 0, SAVES, ARGUMENTS, 29, 4
	open_frame acs_initialise_and_retry, SAVES
	str	x9, [sp, #NONCE_OFFSET]
	mov	x29, sp
	sub	sp, sp, #ARGUMENTS
	row	acs_initialise_and_retry, (SAVES + ARGUMENTS), ACS_ROW_SAVED
	describe_frame SAVES
	wide	x15, x30, x28
	wide	x28, x9, x15
	row	acs_initialise_and_retry, (SAVES + ARGUMENTS), IN_BODY
	stp	x0, x1, [sp]
	stp	x2, x3, [sp, #16]
	stp	x4, x5, [sp, #32]
	stp	x6, x7, [sp, #48]
	str	x8, [sp, #64]
	stp	q0, q1, [sp, #80]
	stp	q2, q3, [sp, #112]
	stp	q4, q5, [sp, #144]
	stp	q6, q7, [sp, #176]
	bl	acs_initialise
	ldp	x0, x1, [sp]
	ldp	x2, x3, [sp, #16]
	ldp	x4, x5, [sp, #32]
	ldp	x6, x7, [sp, #48]
	ldr	x8, [sp, #64]
	ldp	q0, q1, [sp, #80]
	ldp	q2, q3, [sp, #112]
	ldp	q4, q5, [sp, #144]
	ldp	q6, q7, [sp, #176]
	ldr	x14, [sp, #ARGUMENTS + NONCE_OFFSET]
	close_frame acs_initialise_and_retry, SAVES, ARGUMENTS, x14, acs_branch_to_x14
end_function acs_initialise_and_retry

/* No BTI landing pad: nothing may reach this through a pointer. */
function acs_branch_to_x14
	mov	x16, x14
	br	x16
end_function acs_branch_to_x14
