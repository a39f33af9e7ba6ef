/* The runtime's own way to make and check a link, around nothing. */
#include "base/assembly.inc"

linked_function handwritten, 0, 0, 32, 0, 29, 4
	open_frame handwritten, 32
	str	x29, [sp, #NONCE_OFFSET]
	row	handwritten, 32, ACS_ROW_SAVED
	describe_frame 32
	wide	x15, x30, x28
	wide	x28, x29, x15
	row	handwritten, 32, IN_BODY
	yield
	ldr	x14, [sp, #NONCE_OFFSET]
	close_frame handwritten, 32, 0, x14
end_function handwritten
