/* Re-seeding changes the tokens of live frames, but not the copies in their jmp_bufs. An alias
 * says, under a long seal, that two tokens belong to one activation.
 *
 * An activation's first alias leads from its first token to its present one, and is kept up to
 * date. Each of its others leads from a later token back to the first. So any token is two aliases
 * at most from the present. All else here is a hint, which can only keep an alias from being found.
 */
#ifndef ACS_JMP_ALIAS_H
#define ACS_JMP_ALIAS_H

#include "base/seal.h"

struct acs_alias {
  uint64_t from;
  uint64_t to;
  uint64_t seal;
  uint32_t span; /* in an activation's first alias, how many it has; in any other, 0 */
  /* The list is a hash table too. Both of these are an index plus one, or 0 for none. */
  uint32_t older;  /* the next alias with the same hash */
  uint32_t newest; /* the first whose hash is this element's index */
};

/* Grouped by activation, the oldest first, so those of activations that have ended come last. */
struct acs_aliases {
  size_t capacity; /* a power of two */
  size_t count;
  struct acs_alias list[];
};

/* NULL until the thread is re-seeded below a caller of setjmp. */
extern ACS_HIDDEN ACS_THREAD_LOCAL struct acs_aliases *acs_aliases;

/* Returns false if there is no memory. */
bool acs_make_room_for_aliases(size_t more);

/* Takes in a re-seeding, for which there must be room. `changes` leads from the old token of each
 * live caller of setjmp to its new one, the oldest first. Drops the aliases of every other. */
void acs_update_aliases(struct acs_alias *changes, size_t count);

/* Frees them, when the thread leaves its root frame. */
void acs_forget_aliases(void);

ACS_INLINE struct acs_long_seal acs_alias_seal(uint64_t from, uint64_t to) {
  return acs_long_seal_more(acs_start_long_seal(ACS_DOMAIN_ALIAS, from), from, to);
}

ACS_INLINE void acs_set_alias(struct acs_alias *alias, uint64_t from, uint64_t to) {
  alias->from = from;
  alias->to = to;
  acs_store_long_seal(&alias->seal, acs_alias_seal(from, to));
}

ACS_INLINE uint32_t *acs_newest_alias(struct acs_aliases *aliases, uint64_t token) {
  return &aliases->list[token & (aliases->capacity - 1)].newest;
}

ACS_INLINE const struct acs_alias *acs_find_alias(struct acs_aliases *aliases, uint64_t token) {
  uint32_t number = *acs_newest_alias(aliases, token);
  while (number != 0 && aliases->list[number - 1].from != token)
    number = aliases->list[number - 1].older;
  return number != 0 ? &aliases->list[number - 1] : NULL;
}

ACS_INLINE uint64_t acs_token_now(uint64_t token) {
  struct acs_aliases *aliases = acs_aliases;
  if (acs_likely(aliases == NULL))
    return token;
#pragma clang loop unroll(disable)
  for (unsigned hop = 0; hop < 2; ++hop) {
    const struct acs_alias *alias = acs_find_alias(aliases, token);
    if (alias == NULL)
      break;
    const uint64_t claimed = ACS_READ_ONCE(alias->to);
    if (!acs_long_seal_holds(acs_alias_seal(token, claimed), &alias->seal))
      break;
    token = claimed;
    /* Above a 7-bit link, the present token may well be an earlier one too. */
    if (alias->span != 0)
      break;
  }
  return token;
}

#endif
