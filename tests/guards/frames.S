/* Uninstrumented functions that call x0. misuse.h declares them. */
	.section .note.GNU-stack, "", %progbits
	.text

.macro	begin name
	.globl	\name
\name:
	.cfi_startproc
	stp	x29, x30, [sp, #-32]!
	str	x28, [sp, #16]
	mov	x29, sp
	.cfi_def_cfa x29, 32
	.cfi_offset x29, -32
	.cfi_offset x30, -24
	.cfi_offset x28, -16
.endm

.macro	finish
	blr	x0
	ldp	x29, x30, [sp], #32
	ret
	.cfi_endproc
.endm

begin	plain_frame
	finish

begin	frame_by_rules
	.cfi_escape 0x0f, 2, 0x8d, 32 /* the CFA is x29 + 32, as an expression */
	finish

begin	frame_with_personality
	.cfi_personality 0x1b, fickle_personality
	finish

	.globl	frame_without_cfi
frame_without_cfi:
	stp	x29, x30, [sp, #-16]!
	blr	x0
	ldp	x29, x30, [sp], #16
	ret

	.globl	enter
enter:
	mov	x16, x0
	mov	sp, x1
	mov	x30, x2
	mov	x0, #10 /* SIGUSR1 */
	add	x2, x1, #128
	br	x16

	.globl	signal_trampoline
signal_trampoline:
	mov	x8, #139
	svc	#0

/* Finds a handler when it is first asked, and never again. */
fickle_personality:
	adrp	x1, answer
	ldr	w0, [x1, :lo12:answer]
	mov	w2, #8 /* _URC_CONTINUE_UNWIND */
	str	w2, [x1, :lo12:answer]
	ret

	.data
	.p2align 2
answer:
	.word	6 /* _URC_HANDLER_FOUND */
