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

/* The notes that every module has. `constructor` labels a slot of the module's .init_array. */
.macro	table_note constructor
	.hidden	__start_acs_frames, __stop_acs_frames
	note	__acs_module, ACS_NOTE_TABLE, 20
	.word	ACS_TABLE_VERSION
	.word	__start_acs_frames - .
	.word	__stop_acs_frames - .
	.word	\constructor - .
	.word	.Lmark - .

	note	__acs_release, ACS_NOTE_RELEASE, .Lrelease_end-.Lrelease
.Lrelease:
	.asciz	ACS_RELEASE
.Lrelease_end:
	.p2align 2

	.section .rodata.acs_mark, "a", %progbits
.Lmark:
	.ascii	ACS_TABLE_MARK
.endm
