/* Finds the instructions to rewrite, in the functions that a frame table lists. It is inline and
 * makes no call: see acs_fall_back. */
#ifndef ACS_REWRITE_H
#define ACS_REWRITE_H

#include "fallback/patch.h"
#include "table/registry.h"

#define ACS_PACGA 0x9ac03000U
#define ACS_CRC32CX 0x9ac05c00U /* with its registers in the same places */
#define ACS_REGISTER_FIELDS 0x001f03ffU
#define ACS_NOP 0xd503201fU

/* A link, or its check, applies the operation to two registers and then to the same two the other
 * way round, with at most one instruction between. Returns that second one, or NULL. */
ACS_INLINE const uint32_t *acs_other_half(const uint32_t *word, const uint32_t *end,
                                          uint32_t operation) {
  if ((*word & ~ACS_REGISTER_FIELDS) != operation)
    return NULL;
  const uint32_t swapped = operation | (*word >> 5 & 31) << 16 | (*word >> 16 & 31) << 5;
  for (const uint32_t *other = word + 1; other < end && other <= word + 2; ++other)
    if ((*other & ~31U) == swapped)
      return other;
  return NULL;
}

ACS_INLINE bool acs_never_falls_through(uint32_t word) {
  return word >> 26 == 5 || (word & 0xffbffc1f) == 0xd61f0000; /* b, br, ret */
}

/* The distance in instructions of a direct branch; 0 for any other instruction. */
ACS_INLINE int64_t acs_branch_distance(uint32_t word) {
  if (word >> 26 == 5)
    return (int32_t)(word << 6) >> 6;
  if (word >> 24 == 0x54 || (word >> 25 & 63) == 0x1a) /* b.cond, cbz */
    return (int32_t)(word << 8) >> 13;
  return (word >> 25 & 63) == 0x1b ? (int32_t)(word << 13) >> 18 : 0; /* tbz */
}

/* Inline assembly may leave data in a function, behind a branch. A word is known to be an
 * instruction if the function's start, or the target of one of its branches, runs on into it. */
ACS_INLINE bool acs_is_reached(const uint32_t *word, const uint32_t *begin, const uint32_t *end) {
  const uint32_t *first = word;
  while (first != begin && !acs_never_falls_through(first[-1]))
    --first;
  for (const uint32_t *branch = begin; first != begin && branch < end; ++branch) {
    const int64_t distance = acs_branch_distance(*branch);
    if (distance != 0 && first <= branch + distance && branch + distance <= word)
      return true;
  }
  return first == begin;
}

/* `*other_half` remembers the second half of a link, whose first is no pacga any more by then. */
ACS_INLINE bool acs_is_instruction(const uint32_t *word, const uint32_t *begin, const uint32_t *end,
                                   const uint32_t **other_half) {
  if (word == *other_half)
    return true;
  const uint32_t *later = acs_other_half(word, end, ACS_PACGA);
  if (later == NULL)
    return acs_is_reached(word, begin, end);
  *other_half = later;
  return true;
}

/* What a seal's pacga becomes, or the unwinder's xpaci, pacia or pacib, which like their hint forms
 * do nothing on such a CPU. 0 for any other word. */
ACS_INLINE uint32_t acs_replacement_of(uint32_t word) {
  if ((word & ~ACS_REGISTER_FIELDS) == ACS_PACGA)
    return ACS_CRC32CX | (word & ACS_REGISTER_FIELDS);
  return (word & ~31U) == 0xdac143e0 || (word & ~0x7ffU) == 0xdac10000 ? ACS_NOP : 0;
}

enum acs_rewriting { ACS_REWRITTEN, ACS_HAS_SHORT_LINKS, ACS_NOT_WRITABLE };

#define ACS_SHORT_LINKS_REFUSAL                                                                    \
  "it has code built with -facs=masked or -facs=nomask, which -facs-fallback cannot run on this "  \
  "CPU"
#define ACS_NOT_WRITABLE_REFUSAL                                                                   \
  "-facs-fallback must rewrite its code for this CPU, and the system forbids that, as "            \
  "MemoryDenyWriteExecute or SELinux may"

/* A link that is a CRC already shows that the whole table has been done. */
ACS_INLINE enum acs_rewriting acs_rewrite(struct acs_patcher *patcher,
                                          const struct acs_entry *entry,
                                          const struct acs_entry *last) {
  bool has_patched = false;
  for (; entry < last; ++entry) {
    const unsigned link = acs_layout_of(entry)->link;
    if (link == ACS_LINK_MASKED || link == ACS_LINK_NOMASK)
      return ACS_HAS_SHORT_LINKS;
    const uint32_t *begin = (const uint32_t *)acs_code_of(entry);
    const uint32_t *end = begin + entry->code_size / 4;
    const uint32_t *other_half = NULL;
    for (const uint32_t *word = begin; word < end; ++word) {
      if ((*word & 0xbfe00000) != 0x9ac00000) /* each of those that matter here has these bits */
        continue;
      if (!has_patched && link != ACS_LINK_NONE && acs_other_half(word, end, ACS_CRC32CX) != NULL)
        return ACS_REWRITTEN;
      const uint32_t replacement = acs_replacement_of(*word);
      if (replacement == 0 || !acs_is_instruction(word, begin, end, &other_half))
        continue;
      if (!acs_patch(patcher, word, replacement))
        return ACS_NOT_WRITABLE;
      has_patched = true;
    }
  }
  return acs_finish_patching(patcher) ? ACS_REWRITTEN : ACS_NOT_WRITABLE;
}

#endif
