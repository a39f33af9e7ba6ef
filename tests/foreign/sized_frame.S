/* Calls x0 from a frame of SIZE bytes. */
	.section .note.GNU-stack, "", %progbits
	.text
	.globl	call_from_frame
	.type	call_from_frame, %function
call_from_frame:
	.cfi_startproc
	stp	x29, x30, [sp, #-SIZE]!
	.cfi_def_cfa_offset SIZE
	.cfi_offset x29, -SIZE
	.cfi_offset x30, 8 - SIZE
	blr	x0
	ldp	x29, x30, [sp], #SIZE
	ret
	.cfi_endproc
