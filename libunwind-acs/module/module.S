/* Linked into every program and shared library: says where its frame table is, and has the
 * runtime register it before the module's other constructors and until its last destructor. */
#include "notes.inc"

table_note .Linit_array_slot

.macro	hook name, runtime, array
	function \name
	bti	c
	adr	x0, .
	b	\runtime
	end_function \name
	.section .\array\().00000, "aw", %\array
	.p2align 3
.L\array\()_slot:
	.xword	\name
.endm

hook	__acs_module_constructor, __acs_module_open, init_array
hook	__acs_module_destructor, __acs_module_close, fini_array
