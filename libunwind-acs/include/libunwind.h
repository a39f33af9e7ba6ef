/* LLVM libunwind's <libunwind.h>, and what programs know from the other libunwind's. */
#ifndef ACS_LIBUNWIND_H
#define ACS_LIBUNWIND_H

#pragma GCC visibility push(default)

#include <__llvm_libunwind.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Stores up to `capacity` return addresses, the caller's first, and returns how many. It stops at
 * a link that does not verify. Thread-safe and async-signal-safe. */
int unw_backtrace(void **addresses, int capacity);

#ifdef __cplusplus
}
#endif

#pragma GCC visibility pop

#endif
