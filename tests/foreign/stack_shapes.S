/* Uninstrumented functions whose SP says little about them. */
	.section .note.GNU-stack, "", %progbits
	.text

/* Calls x0 with SP at x1. */
	.globl	call_on_segment, segment_return
call_on_segment:
	.cfi_startproc
	stp	x29, x30, [sp, #-16]!
	mov	x29, sp
	.cfi_def_cfa x29, 16
	.cfi_offset x29, -16
	.cfi_offset x30, -8
	mov	sp, x1
	blr	x0
segment_return:
	mov	sp, x29
	ldp	x29, x30, [sp], #16
	ret
	.cfi_endproc

/* These two have their caller's SP, and a personality. The first traps. */
	.globl	trap_without_frame
trap_without_frame:
	.cfi_startproc
	.cfi_personality 0x1b, note_actions
	brk	#0
	.cfi_endproc

/* Calls x0, which must not return. It loses x19. */
	.globl	call_without_frame
call_without_frame:
	.cfi_startproc
	.cfi_personality 0x1b, note_actions
	mov	x19, x30
	.cfi_register x30, x19
	blr	x0
	brk	#1
	.cfi_endproc
