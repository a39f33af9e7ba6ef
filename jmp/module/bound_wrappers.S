/* -facs-longjmp=bound on a library's link: the linker wraps that library's own jumps. */
#include "base/assembly.inc"

function __acs_bound_wrappers
/* Weak, since the library may have wrappers of its own. */
.irp	name, longjmp, _longjmp, siglongjmp, __longjmp_chk
	.weak	__wrap_\name
	.hidden	__wrap_\name
	.type	__wrap_\name, %function
__wrap_\name:
.endr
	bti	c
	b	__acs_longjmp_bound
end_function __acs_bound_wrappers
