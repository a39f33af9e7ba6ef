/* Macros for the assembly that takes the live registers, or continues in another frame. */
#include "base/assembly.inc"
#include "foreign/layout.h"
#include "table/registry_offsets.h"
#include "walk/cursor.h"

/* The frame of a function that jumps: it keeps every callee-saved register, since it overwrites
 * them one by one. Below them lie its locals, a foreign layout, and at SP a cursor. */
#define JUMPER_SAVES 176
#define JUMPER_LOCALS (ACS_CURSOR_SIZE + ACS_FOREIGN_SIZE)
#define JUMPER_BELOW (JUMPER_LOCALS + 32)
#define JUMPER_SIZE (JUMPER_SAVES + JUMPER_BELOW)

.macro	jumper_function name, exported, below=JUMPER_BELOW
	function \name, \exported, ACS_LINK_WIDE, ACS_FRAME_KEEPS_TOKEN, (JUMPER_SAVES + \below), \
		SLOT(JUMPER_SAVES, 8), SLOT(JUMPER_SAVES, LINK_OFFSET), 0, \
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

.macro	save_everything name, below
	open_frame \name, JUMPER_SAVES
	store_callee_saved sp, 32, 112
	.if	\below
	sub	sp, sp, #\below
	.endif
	row	\name, (JUMPER_SAVES + \below), ACS_ROW_SAVED
	describe_frame JUMPER_SAVES
	.irp	number, 19, 20, 21, 22, 23, 24, 25, 26, 27
	.cfi_offset \number, 32 + 8 * (\number - 19) - JUMPER_SAVES
	.endr
	.irp	number, 72, 73, 74, 75, 76, 77, 78, 79
	.cfi_offset \number, 112 + 8 * (\number - 72) - JUMPER_SAVES
	.endr
.endm

/* Builds that frame. Leaves x0 to x2 alone, and gives the caller's frame as site, token and SP in
 * x3, x4 and x5, and the cursor, which holds the caller's other registers, in x6. */
.macro	open_jumper name
	sub	x3, x30, #1
	mov	x4, x28
	mov	x5, sp
	save_everything \name, JUMPER_BELOW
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

/* Pops the guarded control stack for a landing at `target`. `record` is the one that leads into the
 * target's frame; guarded_stack.h has the terms. Uses x9 to x12.
 *
 * A landing is a return where it can be, since a return address, where unw_resume may go, is no BTI
 * landing pad. So this goes to `by_return` if the record holds the target. Otherwise it pops that one
 * too, and a branch must follow. */
.macro	leave_guarded_frames record, target, by_return
	.arch_extension gcs
	/* A stack that has been switched away from ends in a cap: its page's address plus one. If one lies
	 * below the record, before our own place does, the landing is on that stack. */
	mrs	x9, gcspr_el0
	mov	x10, \record
.Lseek\@:
	cmp	x10, x9
	b.eq	.Lpop\@
	ldr	x11, [x10, #-8]!
	sub	x11, x11, #1
	and	x12, x10, #-4096
	cmp	x11, x12
	b.ne	.Lseek\@
	gcsss1	x10
	gcsss2	xzr
.Lpop\@:
	mrs	x9, gcspr_el0
	cmp	x9, \record
	b.hs	.Lreached\@
	gcspopm
	b	.Lpop\@
.Lreached\@:
	ldr	x9, [\record]
	cmp	x9, \target
	b.eq	\by_return
	gcspopm
.endm

/* AAPCS64 has SME's ZA off after setjmp, longjmp and an exception. At a call it is off or dormant;
 * if dormant, TPIDR2_EL0 names a buffer and a number of slices to save first. Uses x12 to x14.
 * Unless the CPU is known to have SME, that is looked up. */
.macro	turn_za_off has_sme=0
	.arch_extension sme
	.if	!\has_sme
	adrp	x12, acs_registry + ACS_REGISTRY_HAS_SME
	ldrb	w12, [x12, #:lo12:acs_registry + ACS_REGISTRY_HAS_SME]
	cbz	w12, .Loff\@
	.endif
	mrs	x13, tpidr2_el0
	cbz	x13, .Loff\@
	/* A signal handler starts with ZA off, but older kernels leave TPIDR2_EL0 set. */
	mrs	x12, svcr
	tbz	x12, #1, .Lsaved\@
	ldrh	w12, [x13, #8]
	ldr	x13, [x13]
	cbz	x13, .Lsaved\@
	rdsvl	x14, #1
	madd	x13, x12, x14, x13
.Lslice\@:
	cbz	w12, .Lsaved\@
	sub	w12, w12, #1
	sub	x13, x13, x14
	str	za[w12, 0], [x13]
	b	.Lslice\@
.Lsaved\@:
	msr	tpidr2_el0, xzr
	smstop	za
.Loff\@:
.endm
