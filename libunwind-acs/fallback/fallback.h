/* -facs-fallback: runs a program on a CPU without pointer authentication, by rewriting each pacga
 * to crc32cx as its module loads. A CRC has no key, so that catches accidents and no adversary. */
#ifndef ACS_FALLBACK_H
#define ACS_FALLBACK_H

#include "base/internal.h"

/* Whether pacga is still itself. Its result has no bit in the lower half, and this CRC has. */
ACS_INLINE bool acs_has_keys(void) {
  uint64_t code = 0;
  __asm__("pacga %0, %1, %1" : "=r"(code) : "r"(UINT64_C(1) << 40));
  return (uint32_t)code == 0;
}

typedef uint64_t acs_continuation(uint64_t argument);

/* Rewrites the module that holds the runtime unless the CPU has the feature, or stops the process
 * with the reason why it may not. Then tail-calls next(argument). `stack` is the process's first
 * SP. It needs no relocation and makes no link, so it can come before any other code. */
ACS_HIDDEN uint64_t acs_fall_back(uint64_t argument, const uint64_t *stack, acs_continuation *next);

/* Rewrite every other module that is loaded and has not been rewritten. The first is for the time
 * of relocation, when the C library cannot be called, and leaves out any module that is hard to
 * find. */
void acs_rewrite_modules_early(const uint64_t *stack);
void acs_rewrite_modules(void);

#endif
