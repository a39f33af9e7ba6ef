#include "proof/value.h"

#include <stdlib.h>

#define MAX_DEPTH 6

static size_t *bucket_for(const struct acs_terms *terms, const struct acs_term *term) {
  const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
  for (uint64_t probe = ((term->a * odd + term->b) * odd + term->formula) * odd >> 32;; probe++) {
    size_t *bucket = &terms->buckets[probe % terms->bucket_count];
    if (*bucket == 0)
      return bucket;
    const struct acs_term *held = &terms->all.items[*bucket - 1];
    if (held->a == term->a && held->b == term->b && held->formula == term->formula)
      return bucket;
  }
}

static void grow(struct acs_terms *terms) {
  free(terms->buckets);
  terms->bucket_count = terms->bucket_count ? 4 * terms->bucket_count : 64;
  terms->buckets = acs_zeroed(terms->bucket_count, sizeof *terms->buckets);
  for (size_t i = 0; i < terms->all.count; i++)
    *bucket_for(terms, &terms->all.items[i]) = i + 1;
}

static unsigned depth_of(const struct acs_terms *terms, acs_value value) {
  if (value == ACS_VALUE_MIXED)
    return MAX_DEPTH;
  return acs_kind_of(value) == ACS_VALUE_TERM ? terms->all.items[acs_payload_of(value)].depth : 0;
}

acs_value acs_apply(struct acs_terms *terms, enum acs_formula formula, acs_value a, acs_value b) {
  const unsigned below =
      depth_of(terms, a) > depth_of(terms, b) ? depth_of(terms, a) : depth_of(terms, b);
  if (below >= MAX_DEPTH)
    return ACS_VALUE_MIXED;
  if (2 * terms->all.count >= terms->bucket_count)
    grow(terms);
  size_t *bucket = bucket_for(terms, &(struct acs_term){a, b, (uint8_t)formula, 0});
  if (*bucket == 0) {
    ACS_APPEND(terms->all, a, b, (uint8_t)formula, (uint8_t)(below + 1));
    *bucket = terms->all.count;
  }
  return acs_value_of(ACS_VALUE_TERM, *bucket - 1);
}

bool acs_match(const struct acs_terms *terms, acs_value value, enum acs_formula formula,
               struct acs_term *term) {
  if (acs_kind_of(value) != ACS_VALUE_TERM)
    return false;
  *term = terms->all.items[acs_payload_of(value)];
  return term->formula == formula;
}

void acs_terms_free(struct acs_terms *terms) {
  free(terms->all.items);
  free(terms->buckets);
}
