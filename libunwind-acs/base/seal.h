/* Seals over data that has to wait in writable memory. No guess at one is free, so there are two
 * kinds, and one way to compare each:
 *
 *   short   32 bits   ACS_REQUIRE_SEAL       a mismatch ends the process
 *   long    64 bits   acs_long_seal_holds    a mismatch may be survived
 *
 * A seal is a structure so that `==` does not compile, and only this file looks inside one. A
 * jmp_buf's is a short one that is made from registers, in jmp/seal.inc. */
#ifndef ACS_SEAL_H
#define ACS_SEAL_H

/* A seal's first input. No pointer has these high bits, so no link can pass for a seal. */
#define ACS_DOMAIN_EXCEPTION 0xace1000000000000
#define ACS_DOMAIN_CXX_HEADER 0xace2000000000000
#define ACS_DOMAIN_CXX_CATCH 0xace3000000000000
#define ACS_DOMAIN_CONTEXT 0xace4000000000000
#define ACS_DOMAIN_ALIAS 0xace5000000000000
#define ACS_DOMAIN_FUNCTION 0xace6000000000000
#define ACS_DOMAIN_LAYOUT 0xace7000000000000
#define ACS_DOMAIN_BRIEF_LAYOUT 0xace8000000000000

#ifndef __ASSEMBLER__
#include "base/refusal.h"
#include "fallback/alternative.h"

/* It lies in the upper half of the word. Only its last value may be stored. */
struct acs_short_seal {
  uint64_t bits;
};

ACS_INLINE struct acs_short_seal acs_start_seal(uint64_t domain, uint64_t word) {
  struct acs_short_seal seal;
  __asm__("pacga %0, %1, %2" : "=r"(seal.bits) : "r"(domain), "r"(word));
  return seal;
}

ACS_INLINE struct acs_short_seal acs_seal_more(struct acs_short_seal seal, uint64_t first,
                                               uint64_t second) {
  return acs_start_seal(seal.bits ^ first, second);
}

/* The last step of a seal that shares its word. A CRC would fill the lower half. */
ACS_INLINE struct acs_short_seal acs_end_shared_seal(struct acs_short_seal seal, uint64_t first,
                                                     uint64_t second) {
  __asm__("pacga %0, %1, %2" ACS_ALTERNATIVE("lsl %0, %1, 32")
          : "=r"(seal.bits)
          : "r"(seal.bits ^ first), "r"(second));
  return seal;
}

/* `beside` goes in the lower half, which is free. */
ACS_INLINE void acs_store_seal(uint64_t *place, struct acs_short_seal seal, uint32_t beside) {
  *place = seal.bits | beside;
}

/* The last arguments are acs_refuse_at's. It is a macro so that they cost nothing until then. */
#define ACS_REQUIRE_SEAL(seal, claimed, ...)                                                       \
  do {                                                                                             \
    if (acs_unlikely((seal).bits != (claimed)))                                                    \
      acs_refuse_at(__VA_ARGS__);                                                                  \
  } while (0)

/* Two short ones, which take each pair of words in opposite orders. */
struct acs_long_seal {
  struct acs_short_seal high, low;
};

ACS_INLINE struct acs_long_seal acs_start_long_seal(uint64_t domain, uint64_t word) {
  const struct acs_long_seal seal = {acs_start_seal(domain, word), acs_start_seal(word, domain)};
  return seal;
}

ACS_INLINE struct acs_long_seal acs_long_seal_more(struct acs_long_seal so_far, uint64_t first,
                                                   uint64_t second) {
  const struct acs_long_seal seal = {acs_seal_more(so_far.high, first, second),
                                     acs_seal_more(so_far.low, second, first)};
  return seal;
}

ACS_INLINE void acs_store_long_seal(uint64_t *place, struct acs_long_seal seal) {
  *place = seal.high.bits | seal.low.bits >> 32;
}

ACS_INLINE bool acs_long_seal_holds(struct acs_long_seal seal, const uint64_t *claimed) {
  return (seal.high.bits | seal.low.bits >> 32) == ACS_READ_ONCE(*claimed);
}

#endif
#endif
