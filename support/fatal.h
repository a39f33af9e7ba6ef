// Errors that end a command, and warnings.
#ifndef ACS_FATAL_H
#define ACS_FATAL_H

// Prints "<command>: error: <message>" and exits with status 1.
__attribute__((noreturn, format(printf, 1, 2))) void acs_fatal(const char *format, ...);

// Prints "<command>: warning: <message>".
__attribute__((format(printf, 1, 2))) void acs_warn(const char *format, ...);

// Returns the result of an allocation, or ends the command if it is null.
__attribute__((returns_nonnull)) void *acs_allocated(void *memory);

#endif
