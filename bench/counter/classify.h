// Recognises AArch64 instructions by their encodings.
#ifndef ACS_CLASSIFY_H
#define ACS_CLASSIFY_H

#include <stdbool.h>
#include <stdint.h>

static inline bool matches(uint32_t word, uint32_t mask, uint32_t value) {
  return (word & mask) == value;
}

// Those that run the cipher. xpac* only clears bits, and is not one of them.
static inline bool computes_pac(uint32_t word) {
  return matches(word, 0xffffc000, 0xdac10000) || // pacia ... autdzb
         matches(word, 0xffe0fc00, 0x9ac03000) || // pacga
         matches(word, 0xffffff3f, 0xd503211f) || // pacia1716 ... autib1716
         matches(word, 0xffffff1f, 0xd503231f) || // paciaz ... autibsp
         matches(word, 0xfe1ff800, 0xd61f0800) || // braa, blraa, retaa and their kin
         matches(word, 0xff200400, 0xf8200400);   // ldraa, ldrab
}

// Those that read, modify and write as one, without which no lock can be taken.
static inline bool is_atomic_update(uint32_t word) {
  const bool is_ldapr = matches(word, 0x3ffffc00, 0x38bfc000);
  return matches(word, 0x3fe00000, 0x08000000) ||              // stxr, stlxr
         matches(word, 0xbfe00000, 0x88200000) ||              // stxp, stlxp
         matches(word, 0x3fa07c00, 0x08a07c00) ||              // cas
         matches(word, 0xbfa07c00, 0x08207c00) ||              // casp
         (matches(word, 0x3f200c00, 0x38200000) && !is_ldapr); // ldadd ... swp
}

#endif
