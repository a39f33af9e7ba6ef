/* Rewrites a thread's chain from a new seed, so that a forked child is no oracle for its parent
 * or its siblings. */
#include "alias.h"
#include "seed.h"
#include "walk/cursor_step.h"

#include <acs.h>
#include <sys/mman.h>
#include <unistd.h>

static ACS_THREAD_LOCAL enum acs_result latest_result;

/* Where a link lies. Only a hint: rechain verifies the whole chain again as it goes. */
struct link {
  uint64_t cfa;
  const uint64_t *return_address;
};

struct survey {
  enum acs_result result;
  size_t links;
  size_t nonces;
};

/* Lists the links up to the root, youngest first, in as much of `links` as there is. */
static struct survey list_links(struct acs_cursor cursor, struct link *links, size_t capacity) {
  struct survey survey = {ACS_CHAIN_KEPT, 0, 0};
  acs_start_cursor(&cursor);
  for (;;) {
    const struct acs_entry *entry = acs_find_entry(cursor.site);
    if (entry == NULL)
      return survey;
    const struct acs_layout *layout = acs_layout_of(entry);
    if ((layout->flags & (ACS_FRAME_KEEPS_TOKEN | ACS_FRAME_SIGNAL)) != 0)
      return survey;
    const enum acs_step status = acs_inspect_step(&cursor);
    if (status != ACS_STEP_DONE) {
      survey.result = acs_is_tampered(status) ? ACS_BROKEN_CHAIN : ACS_CHAIN_KEPT;
      return survey;
    }
    const uint64_t cfa = cursor.regs.x[ACS_SP];
    if (survey.links < capacity)
      links[survey.links] = (struct link){cfa, acs_slot(cfa, layout->return_slot)};
    ++survey.links;
    if ((layout->flags & ACS_FRAME_ROOT) != 0) {
      survey.result = ACS_OK;
      return survey;
    }
    survey.nonces += acs_has_nonce(layout->link);
  }
}

static enum acs_result reseed(void);

/* Goes from the root down, making the old chain and the new one side by side from one reading of
 * each frame. If the old one ends in the live x28, nothing forged has been signed anew.
 *
 * A link's kind decides how many bits vouch for all that is older, so it cannot be a hint. It comes
 * from the table, through the return address that the next link then vouches for. */
static ACS_REGISTERS_ONLY uint64_t rechain(const struct link *links, size_t count, uint64_t seed,
                                           struct acs_alias *changes) {
  const struct link *link = &links[count - 1];
  uint64_t ret = ACS_READ_ONCE(*link->return_address);
  uint64_t before = 0;
  uint64_t after = 0;
  for (bool is_root = true; link >= links; --link, is_root = false) {
    const uint64_t return_here =
        link == links ? (uint64_t)reseed + 1 : ACS_READ_ONCE(*link[-1].return_address);
    const struct acs_entry *entry = acs_find_entry(return_here - 1);
    if (entry == NULL)
      return acs_leave_with_violation(ACS_BROKEN_LINK, 0, (uint64_t)rechain);
    const struct acs_layout *layout = acs_layout_of(entry);
    const unsigned kind = layout->link;
    const uint64_t cfa = ACS_READ_ONCE(link->cfa);
    if (is_root)
      before = after = acs_read_slot(cfa, layout->link_slot);
    *acs_slot(cfa, layout->link_slot) = after;
    before = acs_link(kind, ret, before);
    after = acs_link(kind, ret, after);
    ret = return_here;
    if (acs_binds_cfa(kind)) {
      before = acs_wide(cfa, before);
      after = acs_wide(cfa, after);
    }
    if (!acs_has_nonce(kind))
      continue;
    const uint64_t nonce = acs_read_slot(cfa, layout->nonce_slot);
    before = acs_wide(nonce, before);
    after = acs_wide(is_root ? seed : nonce, after);
    if (is_root)
      *acs_slot(cfa, layout->nonce_slot) = seed;
    else
      acs_set_alias(changes++, before, after);
  }
  if (before != acs_live_token())
    return acs_leave_with_violation(ACS_BROKEN_LINK, 0, (uint64_t)rechain);
  return acs_set_token(after);
}

/* The links are listed and rewritten from this one frame, so that none is missed. */
static __attribute__((noinline)) enum acs_result reseed(void) {
  struct acs_cursor cursor;
  acs_capture(&cursor);
  struct survey survey = list_links(cursor, NULL, 0);
  if (survey.result != ACS_OK)
    return survey.result;
  const size_t count = survey.links;
  const size_t nonces = survey.nonces;
  const size_t size = count * sizeof(struct link) + nonces * sizeof(struct acs_alias);
  struct link *links = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (links == MAP_FAILED)
    return ACS_CHAIN_KEPT;
  struct acs_alias *changes = (struct acs_alias *)(links + count);
  survey = list_links(cursor, links, count);
  if (survey.result == ACS_OK && (survey.links != count || !acs_make_room_for_aliases(nonces)))
    survey.result = ACS_CHAIN_KEPT;
  if (survey.result == ACS_OK) {
    rechain(links, count, acs_new_seed(), changes);
    acs_update_aliases(changes, nonces);
  }
  munmap(links, size);
  return survey.result;
}

enum acs_result acs_reseed(void) {
  const int saved_errno = errno;
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  latest_result = reseed();
  acs_set_signal_mask(mask);
  errno = saved_errno;
  return latest_result;
}

enum acs_result acs_reseed_result(void) { return latest_result; }
