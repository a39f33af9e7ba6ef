#include "seal.inc"

	.hidden	acs_pointer_guard

.macro	load_guard key, rotation
#ifdef ACS_STATIC
	adrp	\key, acs_pointer_guard
	add	\key, \key, :lo12:acs_pointer_guard
#else
	adr	\key, acs_pointer_guard
#endif
	ldp	\key, \rotation, [\key]
.endm

/* Goes to `none` unless the thread has a guarded control stack. Uses x16. */
.macro	find_guarded_stack none
	mov	x16, #1
	hint	#40 /* chkfeat */
	cbnz	x16, \none
.endm

/* acs_guard and acs_unguard, with what load_guard gave. `to` must differ from the others. */
.macro	guard to, plain, key, rotation
	eor	\to, \plain, \key
	ror	\to, \to, \rotation
.endm

.macro	unguard to, guarded, key, rotation
	neg	\to, \rotation
	ror	\to, \guarded, \to
	eor	\to, \to, \key
.endm

/* In a static link, a program's own definition of one of these names wins. */
#ifdef ACS_STATIC
#define REPLACEABLE 2
#else
#define REPLACEABLE 1
#endif
