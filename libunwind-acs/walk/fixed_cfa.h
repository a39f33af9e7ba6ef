/* Locates a frame in the table whose size only its FDE gives, from facts alone. */
#ifndef ACS_FIXED_CFA_H
#define ACS_FIXED_CFA_H

#include "base/internal.h"

/* The CFA, if the FDE makes it of SP, constants and the vector length, as the frame's own epilogue
 * does; or else 0. `claimed_vg` only chooses between the two vector lengths of a CPU with SME. */
uint64_t acs_fixed_cfa(uint64_t site, uint64_t sp, uint64_t claimed_vg);

#endif
