/* Macros that give hand-written functions what the plugin gives compiled ones: CFI, a link and an
 * entry in the frame table that is right at every instruction. */
#include "base/chain.h"

	.arch_extension pauth

	.pushsection .note.GNU-stack, "", %progbits
	.popsection

	/* GNU_PROPERTY_AARCH64_FEATURE_1_AND: BTI, PAC and GCS. */
	.pushsection .note.gnu.property, "a", %note
	.p2align 3
	.word	4, 16, 5
	.asciz	"GNU"
	.word	0xc0000000, 4, 7, 0
	.popsection

.macro	wide result, first, second, high=x16, low=x17
	ACS_WIDE(\result, \first, \second, \high, \low)
.endm

/* Names the next instruction as a function. If `exported` is 2, it is also weak. */
.macro	symbol name, exported=0
	.if	\exported == 2
	.weak	\name
	.else
	.globl	\name
	.endif
	.type	\name, %function
	.if	!\exported
	.hidden	\name
	.endif
\name:
.endm

.macro	in_layout name
	.pushsection ACS_LAYOUT_SECTION, "ao", %progbits, .L\name\()_code
.endm

/* `saved` lists the layout's registers as bytes: number, slot, number, slot... */
.macro	function name, exported=0, link=ACS_LINK_NONE, flags=0, size=0, \
		return_slot=0, link_slot=0, nonce_slot=0, saved:vararg
	.section .text.\name, "ax", %progbits
	.p2align 4
.L\name\()_code:
	symbol	\name, \exported
	.cfi_startproc
	.set	.Lrows, 0
	.set	.Lprevious_row, .
	in_layout \name
.L\name\()_layout:
	.word	\size
	.byte	\link, \flags | ACS_FRAME_HANDWRITTEN, \return_slot, \link_slot, \nonce_slot
	.byte	(2f - 1f) / 2
1:	.byte	\saved
2:	.byte	.L\name\()_rows
	.popsection
.endm

/* From the next instruction on, the CFA is `offset` above SP, or above register `base`. */
.macro	row name, offset, state=0, base=-1
.Lrow\@:
	in_layout \name
	.uleb128 (.Lrow\@ - .Lprevious_row) / 4
	.if	\base < 0
	.uleb128 (\offset) / 16 << ACS_ROW_FLAG_BITS | (\state)
	.else
	.uleb128 (\offset) / 16 << ACS_ROW_FLAG_BITS | (\state) | ACS_ROW_BASE_OTHER
	.byte	\base
	.endif
	.popsection
	.set	.Lrows, .Lrows + 1
	.set	.Lprevious_row, .Lrow\@
	.if	\base < 0
	.cfi_def_cfa sp, \offset
	.else
	.cfi_def_cfa \base, \offset
	.endif
.endm

.macro	end_function name
.L\name\()_end:
	.cfi_endproc
	.size	\name, . - \name
	.set	.L\name\()_rows, .Lrows
	.pushsection ACS_ENTRY_SECTION, "ao", %progbits, .L\name\()_code
	.p2align 2
	.word	.L\name\()_code - .
	.word	.L\name\()_end - .L\name\()_code
	.word	.L\name\()_layout - .
	.popsection
.endm

#define IN_BODY (ACS_ROW_SAVED | ACS_ROW_LINKED)

/* A linked frame has `size` bytes at the top of which it keeps registers. From their bottom:
 * x29, x30, the link, the nonce. */
#define LINK_OFFSET 16
#define NONCE_OFFSET 24
#define SLOT(size, offset) ((size - (offset)) / 8)

.macro	linked_function name, exported, flags, size, locals, saved:vararg
	function \name, \exported, ACS_LINK_NONCE, \flags, (\size + \locals), SLOT(\size, 8), \
		SLOT(\size, LINK_OFFSET), SLOT(\size, NONCE_OFFSET), \saved
.endm

.macro	open_frame name, size
	stp	x29, x30, [sp, #-\size]!
	row	\name, \size
	str	x28, [sp, #LINK_OFFSET]
.endm

.macro	describe_frame size
	.cfi_offset x29, -\size
	.cfi_offset x30, 8 - \size
	.cfi_offset x28, LINK_OFFSET - \size
.endm

.macro	forget_frame
	.irp	number, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 72, 73, 74, 75, 76, 77, 78, 79
	.cfi_restore \number
	.endr
.endm

/* Pops the link and returns, using x15 to x17. `below` is the size of what lies under the saves;
 * `nonce` is the register that holds the nonce, if there is one; `tail` is where to go instead of
 * returning; `broken` is what to call if the link does not verify. */
.macro	close_frame name, size, below=0, nonce, tail, broken=__acs_return_violation
	ldr	x15, [sp, #\below + LINK_OFFSET]
	ldr	x30, [sp, #\below + 8]
	wide	x16, x30, x15
	.ifnb	\nonce
	wide	x16, \nonce, x16, x17, x16
	.endif
	cmp	x16, x28
	b.ne	.Lbroken\@
	mov	x28, x15
	.cfi_remember_state
	row	\name, (\size + \below), ACS_ROW_SAVED
	ldr	x29, [sp, #\below]
	add	sp, sp, #\size + \below
	row	\name, 0
	forget_frame
	.ifb	\tail
	ret
	.else
	b	\tail
	.endif
	.cfi_restore_state
	row	\name, (\size + \below), IN_BODY
.Lbroken\@:
	bl	\broken
.endm
