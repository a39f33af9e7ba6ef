/* Gives the layout of a frame that is not in the table. */
#ifndef ACS_DESCRIBE_H
#define ACS_DESCRIBE_H

#include "foreign/cache.h"

/* From the cache, for code that cannot be unloaded. It makes no call. */
ACS_INLINE bool acs_describe_quickly(uint64_t site, unsigned words, union acs_foreign *foreign) {
  const struct acs_cache_entry *entry = acs_cache_entry_for(site);
  return entry != NULL && acs_recall(entry, site, words, foreign) &&
         (foreign->layout.flags & ACS_FOREIGN_MAY_CLOSE) == 0;
}

/* `registers` only help to recognise a call through a bad pointer. */
void acs_describe_foreign(uint64_t site, const union acs_registers *registers,
                          union acs_foreign *foreign);

#endif
