/* Adds to the cache. */
#include "foreign/cache.h"

#include "fallback/fallback.h"

struct acs_cache_entry acs_cache[1 << ACS_CACHE_SET_BITS][ACS_CACHE_WAYS];

/* Evicting at random, not the oldest, keeps most of a set that is one too many for a walk. */
ACS_INLINE struct acs_cache_entry *choose_entry(uint64_t site) {
  static unsigned evictions;
  struct acs_cache_entry *set = acs_cache_set(site);
  for (unsigned way = 0; way < ACS_CACHE_WAYS; ++way)
    if (set[way].site == site || set[way].site == 0)
      return &set[way];
  const unsigned turn = __atomic_load_n(&evictions, __ATOMIC_RELAXED) + 1;
  __atomic_store_n(&evictions, turn, __ATOMIC_RELAXED);
  return &set[(turn * 0x9e3779b1U >> 16) % ACS_CACHE_WAYS];
}

ACS_REGISTERS_ONLY void acs_remember(uint64_t site, const union acs_foreign *foreign) {
  const uint64_t generation = __atomic_load_n(&acs_registry.generation, __ATOMIC_ACQUIRE);
  /* Under -facs-fallback a seal skips half of its input, and would let a torn entry pass. */
  if (!acs_has_keys() || acs_find_entry(site) != NULL)
    return;
  struct acs_cache_entry *entry = choose_entry(site);
  uint64_t *words = entry->claimed.words;
  entry->site = site;
  acs_store_long_seal(&entry->brief_seal,
                      acs_copy_sealed(words, foreign->words, ACS_BRIEF_WORDS, site, generation));
  acs_store_long_seal(&entry->seal,
                      acs_copy_sealed(words, foreign->words, ACS_FOREIGN_WORDS, site, generation));
}
