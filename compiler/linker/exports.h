// Looks into a shared library that a link names.
#ifndef ACS_EXPORTS_H
#define ACS_EXPORTS_H

#include <stdbool.h>

// Whether `path` is a 64-bit ELF shared library that defines `symbol`. Any other file does not:
// what is wrong with it is for the linker to say.
bool acs_library_exports(const char *path, const char *symbol);

#endif
