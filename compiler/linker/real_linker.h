// Finds the linker that the compiler would have run without the front.
#ifndef ACS_REAL_LINKER_H
#define ACS_REAL_LINKER_H

// `name` is the one under which the front was run, such as ld.lld. The result may be a bare name,
// to be looked up in PATH.
const char *acs_find_real_linker(const char *name);

#endif
