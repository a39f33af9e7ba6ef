// Keeps x28 from the register allocator in protected functions, and in no others.
#ifndef ACS_GCC_CHAIN_REGISTER_H
#define ACS_GCC_CHAIN_REGISTER_H

namespace acs {

void hook_register_usage();

// Before the current function's own passes, some of which count the free registers.
void assign_chain_register();

// Whether a flag has changed the role of x28.
bool program_owns_chain_register();

} // namespace acs

#endif
