/* AAPCS64's support routines for SME. compiler-rt has them too, but without BTI landing pads.
 * They use x14 to x17, apart from their results. A state that the ABI forbids ends in a trap. */
#include "base/assembly.inc"

	.arch_extension sme
	.arch_extension sve
	.hidden	acs_has_sme, acs_has_sve

.macro	routine name
	function \name, 1
	.variant_pcs \name
	bti	c
.endm

.macro	branch_unless flag, label
	adrp	x16, \flag
	ldrb	w16, [x16, :lo12:\flag]
	cbz	w16, \label
.endm

/* x14: a TPIDR2 block, which has a buffer, a number of slices and six reserved bytes. */
.macro	move_slices instruction
	ldp	x16, x17, [x14]
	cmp	x17, #0x10, lsl #12
	b.lo	7f
	brk	#1
7:	mov	w15, #0
	cbz	x16, 9f
8:	cmp	w15, w17
	b.eq	9f
	\instruction za[w15, 0], [x16]
	addsvl	x16, x16, #1
	add	w15, w15, #1
	b	8b
9:
.endm

.macro	commit_lazy_save
	mrs	x14, tpidr2_el0
	cbz	x14, 9f
	move_slices str
.endm

/* x0: whether there is SME, and TPIDR2_EL0, in its top bits, and SVCR. x1: TPIDR2_EL0. */
routine __arm_sme_state
	mov	x0, #0
	mov	x1, #0
	branch_unless acs_has_sme, 1f
	mrs	x0, svcr
	orr	x0, x0, #0xc000000000000000
	mrs	x1, tpidr2_el0
1:	ret
end_function __arm_sme_state

routine __arm_tpidr2_save
	branch_unless acs_has_sme, 1f
	commit_lazy_save
1:	ret
end_function __arm_tpidr2_save

/* x0: the TPIDR2 block. */
routine __arm_tpidr2_restore
	mrs	x14, tpidr2_el0
	cbz	x14, 1f
	brk	#1
1:	mov	x14, x0
	move_slices ldr
	ret
end_function __arm_tpidr2_restore

routine __arm_za_disable
	branch_unless acs_has_sme, 1f
	commit_lazy_save
	msr	tpidr2_el0, xzr
	smstop	za
1:	ret
end_function __arm_za_disable

/* x0: the doublewords in a vector, or 0 if there are no scalable vectors now. */
routine __arm_get_current_vg
	mov	x0, #0
	branch_unless acs_has_sme, 1f
	mrs	x17, svcr
	tbnz	x17, #0, 2f
1:	branch_unless acs_has_sve, 3f
2:	cntd	x0
3:	ret
end_function __arm_get_current_vg
