/* -facs-longjmp=bound on a library's link: the driver wraps that library's own jumps. */
#include "base/assembly.inc"

function __wrap_longjmp
	symbol	__wrap__longjmp
	symbol	__wrap_siglongjmp
	symbol	__wrap___longjmp_chk
	bti	c
	b	__acs_longjmp_bound
end_function __wrap_longjmp
