#include "base/assembly.inc"

/* Starts a note whose content is `size` bytes. The driver pulls it in by `name`. */
.macro	note name, type, size
	.section .note.acs, "a", %note
	.p2align 2
	.globl	\name
	.hidden	\name
\name:
	.word	4, \size, \type
	.asciz	ACS_NOTE_OWNER
.endm

.macro	policy name, bits
	note	\name, ACS_NOTE_POLICY, 4
	.word	\bits
.endm
