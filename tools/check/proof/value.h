// Symbolic values: what a register is known to hold, as a formula. Equal values have equal codes.
#ifndef ACS_CHECK_VALUE_H
#define ACS_CHECK_VALUE_H

#include "base/allocation.h"

#include <stdbool.h>

typedef uint64_t acs_value;

enum acs_value_kind {
  ACS_VALUE_MIXED,    // paths disagree
  ACS_VALUE_CONSTANT, // below 2^32
  ACS_VALUE_ENTRY,    // what a register held when the function was entered
  ACS_VALUE_OPAQUE,   // anything at all, such as a word from memory, but equal to its own copies
  ACS_VALUE_STACK,    // the CFA plus a constant
  ACS_VALUE_TERM,
  ACS_VALUE_HARDENING, // one of the two below
};

#define ACS_VALUE_ZERO acs_value_of(ACS_VALUE_CONSTANT, 0)

// Hardening against speculation compares SP with zero and makes a mask of the answer. The mask is
// all ones, and zero only on a path that the CPU has guessed wrongly and will abandon.
#define ACS_SP_TESTED acs_value_of(ACS_VALUE_HARDENING, 0)
#define ACS_SPECULATION_MASK acs_value_of(ACS_VALUE_HARDENING, 1)

static inline acs_value acs_value_of(enum acs_value_kind kind, uint64_t payload) {
  return payload << 3 | kind;
}
static inline enum acs_value_kind acs_kind_of(acs_value value) { return value & 7; }
static inline int64_t acs_payload_of(acs_value value) { return (int64_t)value >> 3; }

enum acs_formula {
  ACS_PACGA,
  ACS_PACIA,
  ACS_EOR,
  ACS_WIDE,      // pacga(a, b) | pacga(b, a) >> 32
  ACS_DIFFERENCE // zero if, and only if, a equals b
};

struct acs_term {
  acs_value a, b;
  uint8_t formula;
  uint8_t depth;
};

// Starts out zeroed.
struct acs_terms {
  ACS_ARRAY(struct acs_term) all;
  size_t *buckets; // each an index into `all`, plus one
  size_t bucket_count;
};

// Returns ACS_VALUE_MIXED if an operand is, or if the term is deeper than any link.
acs_value acs_apply(struct acs_terms *terms, enum acs_formula formula, acs_value a, acs_value b);

// Whether `value` was made by `formula`. If so, fills `term`.
bool acs_match(const struct acs_terms *terms, acs_value value, enum acs_formula formula,
               struct acs_term *term);

void acs_terms_free(struct acs_terms *terms);

#endif
