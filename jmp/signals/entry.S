/* -facs-signals: the handler that the kernel sees. binding.h has the C declarations. */
#include "base/assembly.inc"
#include "foreign/signal_frame.h"

#define ENTRY_SIZE ACS_SIGNAL_ENTRY_SIZE
#define IN_USE_OFFSET (ENTRY_SIZE - 8 * ACS_SIGNAL_IN_USE_SLOT)
#define NUMBER_OFFSET (IN_USE_OFFSET + 8)

/* x0 to x2: the handler's arguments. The frame's nonce is the digest of the interrupted state. */
linked_function acs_signal_entry, 0, ACS_FRAME_SIGNAL, ENTRY_SIZE, 0, 29, 6
	bti	c
	/* A handler that chains to this one, having found it by a raw system call, is no kernel. */
	add	x16, sp, #ACS_SIGINFO_SIZE
	cmp	x2, x16
	b.eq	1f
	b	acs_call_signal_handler
1:	open_frame acs_signal_entry, ENTRY_SIZE
	row	acs_signal_entry, ENTRY_SIZE, ACS_ROW_SAVED
	describe_frame ENTRY_SIZE
	mov	x29, sp
	mov	x1, x28
	wide	x28, x30, x28
	row	acs_signal_entry, ENTRY_SIZE, IN_BODY
	bl	acs_bind_signal

	/* x0: the digest; x1: the number, and above it the set of registers in use. */
	lsr	x2, x1, #32
	stp	x2, x1, [sp, #IN_USE_OFFSET]
	str	x0, [sp, #NONCE_OFFSET]
	wide	x28, x0, x28
	mov	w0, w1
	add	x1, sp, #ENTRY_SIZE
	add	x2, x1, #ACS_SIGINFO_SIZE
	bl	acs_call_signal_handler

	add	x0, sp, #ENTRY_SIZE + ACS_SIGINFO_SIZE
	ldr	x1, [sp, #IN_USE_OFFSET]
	bl	acs_signal_digest
	ldr	x1, [sp, #NONCE_OFFSET]
	cmp	x0, x1
	b.ne	2f
	/* The digest just made, not the slot: the slot may have been changed to match. */
3:	close_frame acs_signal_entry, ENTRY_SIZE, 0, x0
2:	add	x0, sp, #ENTRY_SIZE + ACS_SIGINFO_SIZE
	ldr	x1, [sp, #NUMBER_OFFSET]
	bl	acs_report_edited_frame
	ldr	x0, [sp, #NONCE_OFFSET]
	b	3b
end_function acs_signal_entry
