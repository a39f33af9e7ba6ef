/* Linked into every program and shared library: says where its frame table is, and has the
 * runtime register it before the module's other constructors and until its last destructor. */
#include "notes.inc"

table_note .Linit_array_slot

/* A linker script may leave the ELF header out of memory. */
	.weak	__ehdr_start
	.hidden	__ehdr_start

.macro	list_in array, name
	.section .\array\().00000, "aw", %\array
	.p2align 3
.L\array\()_slot:
	.xword	\name
.endm

/* The header, with the segments and notes that it leads to, is the module's description. */
function __acs_module_constructor
	bti	c
	adr	x0, . + 1
	adrp	x1, __ehdr_start
	add	x1, x1, :lo12:__ehdr_start
	b	__acs_module_open
end_function __acs_module_constructor
list_in	init_array, __acs_module_constructor

function __acs_module_destructor
	bti	c
	adr	x0, .
	b	__acs_module_close
end_function __acs_module_destructor
list_in	fini_array, __acs_module_destructor
