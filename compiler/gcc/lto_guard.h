// Keeps a GCC without the plugin from compiling LTO objects that were to be protected.
#ifndef ACS_GCC_LTO_GUARD_H
#define ACS_GCC_LTO_GUARD_H

namespace acs {

// Before LTO objects are written: adds assembly that fails unless it follows disarm_lto_guard's.
void add_lto_guard();

// At the start of the assembly output.
void disarm_lto_guard();

} // namespace acs

#endif
