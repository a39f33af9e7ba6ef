/* The frame at the bottom of a thread's chain. seed.h has the C declarations. */
#include "base/assembly.inc"

#define ROOT_SIZE 32

/* x0 to x2: arguments; x3: the function; x4: the seed. */
linked_function acs_call_seeded, 0, ACS_FRAME_ROOT, ROOT_SIZE, 0, 29, 4
	bti	c
	open_frame acs_call_seeded, ROOT_SIZE
	str	x4, [sp, #NONCE_OFFSET]
	row	acs_call_seeded, ROOT_SIZE, ACS_ROW_SAVED
	describe_frame ROOT_SIZE
	mov	x29, sp
	wide	x15, x30, x28
	wide	x28, x4, x15
	row	acs_call_seeded, ROOT_SIZE, IN_BODY
	blr	x3
	ldr	x14, [sp, #NONCE_OFFSET]
	close_frame acs_call_seeded, ROOT_SIZE, 0, x14
end_function acs_call_seeded

/* No BTI landing pad: nothing may reach this through a pointer. */
function acs_set_token
	mov	x28, x0
	ret
end_function acs_set_token
