/* Keeps the layouts of foreign frames, by site. It has a fixed size and takes no lock.
 *
 * It is writable, so an entry counts only once a copy of it has matched its seal. That also rejects
 * one that another thread, or an interrupted one, has half written. A wrong seal is just a miss,
 * which lets an adversary try again, so these seals are long. Each covers the registry's
 * generation, and is made only for a site that the table did not hold in that generation. */
#ifndef ACS_CACHE_H
#define ACS_CACHE_H

#include "base/seal.h"
#include "foreign/layout.h"
#include "table/registry.h"

enum { ACS_CACHE_SET_BITS = 9, ACS_CACHE_WAYS = 4 };

struct acs_cache_entry {
  uint64_t site;
  uint64_t brief_seal;
  union acs_foreign claimed;
  uint64_t seal;
};

extern ACS_HIDDEN struct acs_cache_entry acs_cache[1 << ACS_CACHE_SET_BITS][ACS_CACHE_WAYS];

ACS_INLINE struct acs_cache_entry *acs_cache_set(uint64_t site) {
  return acs_cache[(uint32_t)site * 0x9e3779b1U >> (32 - ACS_CACHE_SET_BITS)];
}

ACS_INLINE const struct acs_cache_entry *acs_cache_entry_for(uint64_t site) {
  const struct acs_cache_entry *entry = acs_cache_set(site);
  for (unsigned way = 0; way < ACS_CACHE_WAYS; ++way)
    if (acs_likely(ACS_READ_ONCE(entry[way].site) == site))
      return &entry[way];
  return NULL;
}

typedef uint64_t __attribute__((may_alias)) acs_layout_word;
typedef unsigned __int128 __attribute__((may_alias, aligned(8))) acs_layout_pair;

/* Copies `count` words and returns their seal. */
ACS_INLINE struct acs_long_seal acs_copy_sealed(acs_layout_word *to, const acs_layout_word *from,
                                                unsigned count, uint64_t site,
                                                uint64_t generation) {
  const uint64_t domain = count == ACS_BRIEF_WORDS ? ACS_DOMAIN_BRIEF_LAYOUT : ACS_DOMAIN_LAYOUT;
  struct acs_long_seal seal = acs_start_long_seal(domain ^ generation, site);
#pragma clang loop unroll(full)
  for (unsigned index = 0; index < count; index += 2) {
    uint64_t first = from[index];
    uint64_t second = from[index + 1];
    __asm__("" : "+r"(first), "+r"(second)); /* so that neither is loaded again */
    if (count == ACS_BRIEF_WORDS) {
      to[index] = first;
      to[index + 1] = second;
    } else { /* in one instruction */
      *(acs_layout_pair *)&to[index] = (acs_layout_pair)second << 64 | first;
    }
    seal = acs_long_seal_more(seal, first, second);
  }
  return seal;
}

/* With ACS_BRIEF_WORDS, only that much of `foreign` is filled. */
ACS_INLINE bool acs_recall(uint64_t site, unsigned words, union acs_foreign *foreign) {
  const struct acs_cache_entry *entry = acs_cache_entry_for(site);
  if (entry == NULL)
    return false;
  const uint64_t *seal = words == ACS_BRIEF_WORDS ? &entry->brief_seal : &entry->seal;
  return acs_long_seal_holds(
      acs_copy_sealed(foreign->words, entry->claimed.words, words, site, acs_registry.generation),
      seal);
}

void acs_remember(uint64_t site, const union acs_foreign *foreign);

#endif
