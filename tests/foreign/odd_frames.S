/* Uninstrumented functions with unusual CFI. Each calls x0, with values of its own in x19 and x28. */
	.arch_extension pauth
	.section .note.GNU-stack, "", %progbits
	.text

.macro	begin name
	.globl	\name
	.type	\name, %function
\name:
	.cfi_startproc
.endm

.macro	push
	stp	x29, x30, [sp, #-32]!
	stp	x19, x28, [sp, #16]
	.cfi_def_cfa_offset 32
	.cfi_offset x29, -32
	.cfi_offset x30, -24
	.cfi_offset x19, -16
	mov	x19, #19
	mov	x28, #28
.endm

.macro	call_and_pop
	blr	x0
	ldp	x19, x28, [sp, #16]
	ldp	x29, x30, [sp], #32
.endm

.macro	finish
	call_and_pop
	ret
	.cfi_endproc
.endm

begin	cfa_from_x19
	push
	.cfi_offset x28, -8
	sub	x19, sp, #64
	.cfi_def_cfa x19, 96
	finish

begin	return_address_in_x19
	push
	.cfi_offset x28, -8
	mov	x19, x30
	.cfi_register x30, x19
	finish

/* As code that realigns its stack has it: the CFA lies in a slot. */
begin	cfa_loaded_by_expression
	push
	add	x1, sp, #32
	str	x1, [sp, #-16]!
	.cfi_escape 0x0f, 3, 0x8f, 0, 0x06   /* the CFA is *sp */
	.cfi_escape 0x10, 28, 2, 0x38, 0x1c /* x28 is at CFA - 8 */
	blr	x0
	add	sp, sp, #16
	adr	x0, 1f
	call_and_pop
1:	ret
	.cfi_endproc

begin	expression_that_branches
	push
	.cfi_offset x28, -8
	/* sp + (x19 == 19 ? 32 : 0) */
	.cfi_escape 0x0f, 16, 0x8f, 0, 0x83, 0, 0x43, 0x29, 0x28, 4, 0, 0x30, 0x2f, 2, 0, 0x08, 32, 0x22
	finish

begin	saves_far_below_cfa
	sub	sp, sp, #16, lsl #12
	push
	.cfi_def_cfa_offset 65568
	.cfi_offset x29, -65568
	.cfi_offset x30, -65560
	.cfi_offset x19, -65552
	.cfi_offset x28, -65544
	call_and_pop
	add	sp, sp, #16, lsl #12
	ret
	.cfi_endproc

begin	signed_with_b_key
	.cfi_b_key_frame
	pacibsp
	.cfi_negate_ra_state
	push
	.cfi_offset x28, -8
	mov	x29, sp
	call_and_pop
	retab
	.cfi_endproc

begin	signed_with_expression
	paciasp
	.cfi_negate_ra_state
	push
	.cfi_offset x28, -8
	.cfi_escape 0x0f, 2, 0x8f, 32
	mov	x29, sp
	call_and_pop
	retaa
	.cfi_endproc

/* As Cranelift has it. The state is first set and taken back, so that each form is read. */
begin	signed_by_register_rule
	.cfi_escape 0x16, 34, 2, 0x08, 1 /* the value of RA_SIGN_STATE is the byte 1 */
	.cfi_escape 0x16, 34, 1, 0x30    /* the literal 0 */
	paciasp
	.cfi_escape 0x16, 34, 1, 0x31
	push
	.cfi_offset x28, -8
	mov	x29, sp
	call_and_pop
	retaa
	.cfi_endproc

begin	x28_without_cfi
	push
	finish

/* Nothing else lies in their page. */
	.p2align 16
begin	on_own_page
	push
	.cfi_offset x28, -8
	finish

begin	ending_in_call
	push
	.cfi_offset x28, -8
	blr	x0
	.cfi_endproc
	.p2align 16

/* The rest cannot be stepped. */
begin	no_caller_and_bad_cfa
	push
	.cfi_undefined x30
	.cfi_def_cfa x19, 0
	finish

begin	returns_to_nowhere
	push
	.cfi_offset x28, -8
	mov	x19, #0x1000
	.cfi_register x30, x19
	finish

begin	expression_that_loads_nothing
	push
	.cfi_escape 0x0f, 3, 0x83, 0, 0x06 /* *x19 */
	finish

begin	expression_unknown_to_llvm
	push
	.cfi_escape 0x0f, 2, 0x91, 0 /* fbreg */
	finish

begin	expression_that_loops
	push
	.cfi_escape 0x0f, 3, 0x2f, 0xfd, 0xff
	finish
