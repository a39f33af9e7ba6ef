/* The chain's formulas. compiler/clang/ExpandMarkers.cpp has the compiler's. */
#ifndef ACS_CHAIN_H
#define ACS_CHAIN_H

#include "acs_table.h"

/* Text, so that assembly shares it. `high` is written first and `result` last. */
/* clang-format off */
#define ACS_WIDE(result, first, second, high, low) \
  pacga high, first, second; pacga low, second, first; orr result, high, low, lsr 32
/* clang-format on */

#ifndef __ASSEMBLER__
#include "base/internal.h"

#define ACS_TEXT(...) #__VA_ARGS__
#define ACS_EXPANDED_TEXT(...) ACS_TEXT(__VA_ARGS__)

ACS_INLINE uint64_t acs_wide(uint64_t first, uint64_t second) {
  uint64_t result = 0;
  uint64_t high = 0;
  /* clang-format off */
  __asm__(ACS_EXPANDED_TEXT(ACS_WIDE(%0, %2, %3, %1, %0))
          : "=r"(result), "=&r"(high) : "r"(first), "r"(second));
  /* clang-format on */
  return result;
}

ACS_INLINE uint64_t acs_pacia(uint64_t pointer, uint64_t modifier) {
  __asm__("pacia %0, %1" : "+r"(pointer) : "r"(modifier));
  return pointer;
}

/* The token of a frame that returns to `ret` and was entered with `prev` in x28. It is the
 * token before the CFA and the nonce go in. */
ACS_INLINE uint64_t acs_link(unsigned kind, uint64_t ret, uint64_t prev) {
  if (acs_likely(kind >= ACS_LINK_WIDE))
    return acs_wide(ret, prev);
  return acs_pacia(ret, prev) ^ (kind == ACS_LINK_MASKED ? acs_pacia(0, prev) : 0);
}

ACS_INLINE bool acs_binds_cfa(unsigned kind) { return kind >= ACS_LINK_CFA; }

ACS_INLINE bool acs_has_nonce(unsigned kind) {
  return kind == ACS_LINK_NONCE || kind == ACS_LINK_CFA_NONCE;
}

ACS_INLINE uint64_t acs_live_token(void) {
  uint64_t token = 0;
  __asm__ volatile("mov %0, x28" : "=r"(token));
  return token;
}

#endif
#endif
