// Finds the protected C and C++ libraries, which are optional.
#ifndef ACS_SYSROOT_H
#define ACS_SYSROOT_H

// The sysroot's folder of libraries under `prefix`. If there is none, ends the command with an
// error that says how to get one.
const char *acs_sysroot_libraries(const char *prefix);

#endif
