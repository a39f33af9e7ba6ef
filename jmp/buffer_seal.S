/* Computes a buffer's seal for C. It is defined over registers, so they are loaded and put back. */
#include "buffer.inc"

/* x0: the buffer. */
jumper_function acs_buffer_seal, 0, 0
	bti	c
	save_everything acs_buffer_seal, 0
	wide	x28, x30, x28
	row	acs_buffer_seal, JUMPER_SAVES, IN_BODY
	load_guard x10, x11
	ldr	x3, [x0, #ACS_JMP_FP - 8]
	ldr	x12, [x0, #ACS_JMP_FP + 8]
	ldr	x13, [x0, #ACS_JMP_STAMP_AT + 8]
	unguard	x5, x12, x10, x11
	unguard	x4, x13, x10, x11
	load_and_seal x3, x4, x5
	mov	x0, x17
	load_callee_saved sp, 32, 112
	close_frame acs_buffer_seal, JUMPER_SAVES
end_function acs_buffer_seal
