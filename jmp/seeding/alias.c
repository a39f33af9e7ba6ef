/* Keeps each thread's list of aliases in a mapping of its own. */
#include "alias.h"

#include <sys/mman.h>

ACS_THREAD_LOCAL struct acs_aliases *acs_aliases;

static size_t size_for(size_t capacity) {
  return sizeof(struct acs_aliases) + capacity * sizeof(struct acs_alias);
}

void acs_forget_aliases(void) {
  struct acs_aliases *aliases = acs_aliases;
  acs_aliases = NULL;
  if (aliases != NULL)
    munmap(aliases, size_for(aliases->capacity));
}

static void push(struct acs_aliases *aliases, const struct acs_alias *alias, uint32_t span) {
  struct acs_alias *place = &aliases->list[aliases->count++];
  uint32_t *newest = acs_newest_alias(aliases, alias->from);
  *place = (struct acs_alias){alias->from, alias->to, alias->seal, span, *newest, place->newest};
  *newest = (uint32_t)aliases->count;
}

static void pop(struct acs_aliases *aliases) {
  const struct acs_alias *last = &aliases->list[--aliases->count];
  *acs_newest_alias(aliases, last->from) = last->older;
}

bool acs_make_room_for_aliases(size_t more) {
  enum { SMALLEST = 64 };
  const struct acs_aliases *old = acs_aliases;
  const size_t count = old != NULL ? old->count : 0;
  if (more == 0 || (old != NULL && count + more <= old->capacity))
    return true;
  if (count + more > INT32_MAX)
    return false;
  size_t capacity = SMALLEST;
  while (capacity < count + more)
    capacity *= 2;
  struct acs_aliases *grown =
      mmap(NULL, size_for(capacity), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (grown == MAP_FAILED)
    return false;
  grown->capacity = capacity;
  for (size_t index = 0; index < count; ++index)
    push(grown, &old->list[index], old->list[index].span);
  acs_forget_aliases();
  acs_aliases = grown;
  return true;
}

/* If `change` is of the activation that `first` belongs to, brings that up to date, and makes the
 * change lead back to the first token. It seals only what two seals have vouched for. */
static ACS_REGISTERS_ONLY bool carry_on(struct acs_alias *first, struct acs_alias *change) {
  const uint64_t origin = ACS_READ_ONCE(first->from);
  const uint64_t before = ACS_READ_ONCE(change->from);
  const uint64_t after = ACS_READ_ONCE(change->to);
  if (!acs_long_seal_holds(acs_alias_seal(origin, before), &first->seal) ||
      !acs_long_seal_holds(acs_alias_seal(before, after), &change->seal))
    return false;
  acs_set_alias(first, origin, after);
  acs_set_alias(change, before, origin);
  return true;
}

void acs_update_aliases(struct acs_alias *changes, size_t count) {
  struct acs_aliases *aliases = acs_aliases;
  if (count == 0) {
    acs_forget_aliases();
    return;
  }
  struct acs_alias *youngest = NULL;
  size_t survivors = 0;
  size_t kept = 0;
  for (; survivors < count && kept < aliases->count &&
         carry_on(&aliases->list[kept], &changes[survivors]);
       ++survivors) {
    youngest = &aliases->list[kept];
    kept += youngest->span;
  }
  while (aliases->count > kept)
    pop(aliases);
  /* The older survivors have waited for this one since the last re-seeding, so no buffer holds the
   * token that they got then. Its own may have come round again, above a 7-bit link. */
  if (youngest != NULL && acs_find_alias(aliases, changes[survivors - 1].from) == NULL) {
    ++youngest->span;
    push(aliases, &changes[survivors - 1], 0);
  }
  for (size_t index = survivors; index < count; ++index)
    push(aliases, &changes[index], 1);
}
