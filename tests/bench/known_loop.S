/* A whole program, with regions whose lengths can be read off this page. Each includes the three
 * instructions of its closing marker. */
#include "counter/marker.h"

#include <sys/syscall.h>

	.arch	armv8.5-a

.macro	marker which
	mov	x0, #\which
	mov	x8, #ACS_MARKER_SYSCALL
	svc	#0
.endm

.macro	loop times
	ldr	x1, =\times
1:	pacga	x2, x1, x1
	subs	x1, x1, #1
	b.ne	1b
.endm

	.text
	.globl	_start
_start:
	/* Outside any region. */
	loop	77

	marker	ACS_MARKER_START
	marker	ACS_MARKER_STOP

	marker	ACS_MARKER_START
	loop	100000
	marker	ACS_MARKER_STOP

	/* Longer than a translation block, and than a page. */
	marker	ACS_MARKER_START
	.rept	3000
	nop
	.endr
	marker	ACS_MARKER_STOP

	/* 22 instructions, of which 16 compute a PAC. */
	marker	ACS_MARKER_START
	mov	x1, sp
	pacia	x1, x2
	autia	x1, x2
	pacdzb	x1
	autdzb	x1
	pacdza	x1
	ldraa	x3, [x1]
	xpacd	x1
	adr	x17, 1f
	pacib1716
	autib1716
	paciza	x17
	blraaz	x17
1:	paciasp
	autiasp
	pacibz
	autibz
	xpaclri
	adr	x30, 2f
	pacibsp
	retab
2:	bti	jc
	marker	ACS_MARKER_STOP

	/* 13 instructions, of which 6 update memory atomically. */
	sub	sp, sp, #16
	marker	ACS_MARKER_START
	ldaxr	x1, [sp]
	stlxr	w2, x1, [sp]
	ldxp	x4, x5, [sp]
	stxp	w2, x4, x5, [sp]
	casal	w1, w2, [sp]
	casp	x2, x3, x4, x5, [sp]
	ldaddb	w1, w2, [sp]
	swpl	x1, x2, [sp]
	ldar	x1, [sp]
	ldapr	x1, [sp]
	stlr	x1, [sp]
	ldr	x1, [sp]
	str	x1, [sp]
	marker	ACS_MARKER_STOP

	/* The marker's system call, but with another argument. */
	marker	ACS_MARKER_START
	marker	0
	marker	ACS_MARKER_STOP

	marker	ACS_MARKER_START
	bl	callee
	marker	ACS_MARKER_STOP

	mov	x0, #0
	mov	x8, #SYS_exit_group
	svc	#0
	.size	_start, . - _start

	.type	callee, %function
callee:
	loop	10
	ret
	.size	callee, . - callee
