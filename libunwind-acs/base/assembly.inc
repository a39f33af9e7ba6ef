/* Macros that give hand-written functions what the plugin gives compiled ones: CFI, a link and an
 * entry in the frame table that is right at every instruction. */
#include "base/chain.h"
#include "walk/cursor.h"

	.arch_extension pauth

	.pushsection .note.GNU-stack, "", %progbits
	.popsection

	/* GNU_PROPERTY_AARCH64_FEATURE_1_AND: BTI and PAC. */
	.pushsection .note.gnu.property, "a", %note
	.p2align 3
	.word	4, 16, 5
	.asciz	"GNU"
	.word	0xc0000000, 4, 3, 0
	.popsection

.macro	wide result, first, second, high=x16, low=x17
	ACS_WIDE(\result, \first, \second, \high, \low)
.endm

/* Names the next instruction as a function. */
.macro	symbol name, exported=0
	.globl	\name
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
 * returning. */
.macro	close_frame name, size, below=0, nonce, tail
	ldr	x15, [sp, #\below + LINK_OFFSET]
	ldr	x30, [sp, #\below + 8]
	wide	x16, x30, x15
	.ifnb	\nonce
	wide	x16, \nonce, x16, x17, x16
	.endif
	cmp	x16, x28
	b.ne	.L\name\()_broken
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
.L\name\()_broken:
	bl	__acs_return_violation
.endm

/* The frame of a function that jumps: it keeps every callee-saved register, since it overwrites
 * them one by one. Below them lie its locals, an engine, and at SP a cursor. */
#define JUMPER_SAVES 176
#define JUMPER_LOCALS (ACS_CURSOR_SIZE + ACS_ENGINE_SIZE)
#define JUMPER_BELOW (JUMPER_LOCALS + 48)
#define JUMPER_SIZE (JUMPER_SAVES + JUMPER_BELOW)

.macro	jumper_function name, exported
	linked_function \name, \exported, ACS_FRAME_KEEPS_TOKEN, JUMPER_SAVES, JUMPER_BELOW, \
		29, 22, 19, 18, 20, 17, 21, 16, 22, 15, 23, 14, 24, 13, 25, 12, 26, 11, 27, 10, \
		42, 8, 43, 7, 44, 6, 45, 5, 46, 4, 47, 3, 48, 2, 49, 1
.endm

/* Stores x19 to x28 at `integers` and d8 to d15 at `floats`, both from `base`. */
.macro	store_callee_saved base, integers, floats
	stp	x19, x20, [\base, #\integers]
	stp	x21, x22, [\base, #\integers + 16]
	stp	x23, x24, [\base, #\integers + 32]
	stp	x25, x26, [\base, #\integers + 48]
	stp	x27, x28, [\base, #\integers + 64]
	stp	d8, d9, [\base, #\floats]
	stp	d10, d11, [\base, #\floats + 16]
	stp	d12, d13, [\base, #\floats + 32]
	stp	d14, d15, [\base, #\floats + 48]
.endm

.macro	load_callee_saved base, integers, floats
	ldp	x19, x20, [\base, #\integers]
	ldp	x21, x22, [\base, #\integers + 16]
	ldp	x23, x24, [\base, #\integers + 32]
	ldp	x25, x26, [\base, #\integers + 48]
	ldr	x27, [\base, #\integers + 64]
	ldp	d8, d9, [\base, #\floats]
	ldp	d10, d11, [\base, #\floats + 16]
	ldp	d12, d13, [\base, #\floats + 32]
	ldp	d14, d15, [\base, #\floats + 48]
.endm

/* Builds that frame. Leaves x0 to x2 alone, and gives the caller's frame as site, token and SP in
 * x3, x4 and x5, and the cursor, which holds the caller's other registers, in x6. */
.macro	open_jumper name
	sub	x3, x30, #1
	mov	x4, x28
	mov	x5, sp
	open_frame \name, JUMPER_SAVES
	store_callee_saved sp, 32, 112
	sub	sp, sp, #JUMPER_BELOW
	row	\name, JUMPER_SIZE, ACS_ROW_SAVED
	describe_frame JUMPER_SAVES
	.irp	number, 19, 20, 21, 22, 23, 24, 25, 26, 27
	.cfi_offset \number, 32 + 8 * (\number - 19) - JUMPER_SAVES
	.endr
	.irp	number, 72, 73, 74, 75, 76, 77, 78, 79
	.cfi_offset \number, 112 + 8 * (\number - 72) - JUMPER_SAVES
	.endr
	store_callee_saved sp, ACS_CURSOR_X(19), ACS_CURSOR_D(8)
	str	x18, [sp, #ACS_CURSOR_X(18)]
	str	x29, [sp, #ACS_CURSOR_X(29)]
	add	x29, sp, #JUMPER_BELOW
	mov	x6, sp
	wide	x28, x30, x28
	row	\name, JUMPER_SIZE, IN_BODY
.endm

/* Takes on the target's token. With its other callee-saved registers in place, its SP in x16 and
 * its return address in x30, the thread now looks like a leaf that the target has called. */
.macro	become_callee_of_target name, token
	mov	x28, \token
	.cfi_remember_state
	row	\name, 0, 0, 16
	forget_frame
.endm
