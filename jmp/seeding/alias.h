/* Re-seeding changes the tokens of live frames, but not the copies in their jmp_bufs. An alias
 * says, under a seal, that one token became another. */
#ifndef ACS_JMP_ALIAS_H
#define ACS_JMP_ALIAS_H

#include "base/chain.h"

struct acs_alias {
  uint64_t before;
  uint64_t after;
  uint64_t seal;
};

/* Oldest first, so that one pass follows a token through several re-seedings. */
struct acs_aliases {
  size_t mapping_size;
  size_t count;
  struct acs_alias list[];
};

/* NULL until the thread is re-seeded below a caller of setjmp. */
extern ACS_HIDDEN ACS_THREAD_LOCAL struct acs_aliases *acs_aliases;

/* Returns false if there is no memory. */
bool acs_make_room_for_aliases(size_t more);

/* Frees them, when the thread leaves its root frame. */
void acs_forget_aliases(void);

ACS_INLINE uint64_t acs_alias_seal(uint64_t before, uint64_t after) {
  return acs_seal(acs_seal(0, ACS_DOMAIN_ALIAS, before), 0, after);
}

ACS_INLINE uint64_t acs_token_now(uint64_t token) {
  const struct acs_aliases *aliases = acs_aliases;
  if (acs_likely(aliases == NULL))
    return token;
#pragma clang loop unroll(disable)
  for (size_t index = 0; index < aliases->count; ++index) {
    if (aliases->list[index].before != token)
      continue;
    const uint64_t after = ACS_READ_ONCE(aliases->list[index].after);
    if (aliases->list[index].seal == acs_alias_seal(token, after))
      token = after;
  }
  return token;
}

#endif
