/* Lists the records that may describe an address, from a module's .eh_frame_hdr. */
#ifndef ACS_FDE_INDEX_H
#define ACS_FDE_INDEX_H

#include "foreign/cfi.h"

/* The .eh_frame_hdr that every linker writes. Its pairs count from its start. */
struct acs_fde_index {
  uint32_t version_and_encodings;
  int32_t section;
  uint32_t count;
  struct {
    int32_t code;
    int32_t fde;
  } pairs[];
};
#define ACS_USUAL_ENCODINGS 0x3b031b01
#define ACS_NO_PLACE UINT32_MAX

ACS_INLINE const uint8_t *acs_search_index(const struct acs_fde_index *index, uint64_t address,
                                           uint32_t *place) {
  const int64_t offset = (int64_t)(address - (uint64_t)index);
  uint64_t found = *place;
  if (found >= index->count || index->pairs[found].code > offset ||
      (found + 1 < index->count && index->pairs[found + 1].code <= offset)) {
    found = 0;
    for (uint64_t left = index->count; left > 1; left -= left / 2)
      if (index->pairs[found + left / 2].code <= offset)
        found += left / 2;
  }
  *place = (uint32_t)found;
  return (const uint8_t *)index + index->pairs[found].fde;
}

ACS_INLINE bool acs_has_usual_index(const struct acs_fde_index *index) {
  return index != NULL && index->version_and_encodings == ACS_USUAL_ENCODINGS && index->count != 0;
}

/* These give NULL when there is no more. `*place` is a guess at first, or ACS_NO_PLACE. */
ACS_INLINE const uint8_t *acs_first_candidate(const struct acs_fde_index *index, uint64_t address,
                                              uint32_t *place) {
  if (acs_has_usual_index(index))
    return acs_search_index(index, address, place);
  /* A linker leaves the pairs out when it has met an FDE that it cannot read. */
  const uint8_t *at = (const uint8_t *)index;
  if (at == NULL || at[0] != 1 || !acs_is_known_encoding(at[1]))
    return NULL;
  const unsigned encoding = at[1];
  at += 4;
  return (const uint8_t *)acs_read_encoded(&at, encoding);
}

ACS_INLINE const uint8_t *acs_next_candidate(const struct acs_fde_index *index,
                                             const uint8_t *previous, uint32_t *place) {
  struct acs_record record;
  if (!acs_has_usual_index(index))
    return acs_open_record(previous, ACS_ANYWHERE, &record) ? record.end : NULL;
  /* An empty function ties with the one that follows it. */
  if (*place == 0 || index->pairs[*place - 1].code != index->pairs[*place].code)
    return NULL;
  return (const uint8_t *)index + index->pairs[--*place].fde;
}

#endif
