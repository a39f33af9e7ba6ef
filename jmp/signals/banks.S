/* The handlers that the kernel sees, one for each bank. See handlers.h. */
#include "base/assembly.inc"
#include "signals/handlers.h"

function acs_bank_entries
	.set	.Lbank, 0
	.rept	ACS_BANKS
	bti	c
	add	w0, w0, #.Lbank * ACS_BANK_STRIDE
	b	acs_signal_entry
	.set	.Lbank, .Lbank + 1
	.endr
end_function acs_bank_entries
