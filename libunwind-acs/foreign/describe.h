/* Gives the layout of a frame that is not in the table. */
#ifndef ACS_DESCRIBE_H
#define ACS_DESCRIBE_H

#include "foreign/cache.h"

/* `still_open` is the digest of the walk's previous foreign frame, or 0. That frame is on the
 * stack, so its library cannot have been closed since. */
ACS_INLINE bool acs_is_surely_open(const union acs_foreign *foreign, uint64_t still_open) {
  return foreign->digest == 0 || foreign->digest == still_open;
}

/* From the cache, and without a call. */
ACS_INLINE bool acs_describe_quickly(uint64_t site, union acs_foreign *foreign,
                                     uint64_t still_open) {
  return acs_recall(site, ACS_FOREIGN_WORDS, foreign) && acs_is_surely_open(foreign, still_open);
}

/* The same for the brief words alone, and only of code that cannot be unloaded. */
ACS_INLINE bool acs_describe_briefly(uint64_t site, union acs_foreign *foreign) {
  return acs_recall(site, ACS_BRIEF_WORDS, foreign) &&
         (foreign->layout.flags & (ACS_FOREIGN_MAY_CLOSE | ACS_FOREIGN_UNUSUAL)) == 0;
}

/* `registers` only help to recognise a call through a bad pointer. */
void acs_describe_foreign(uint64_t site, const union acs_registers *registers,
                          union acs_foreign *foreign, uint64_t still_open);

#endif
