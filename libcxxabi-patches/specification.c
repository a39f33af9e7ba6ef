/* Matches a thrown type against a dynamic exception specification. */
#include "specification.h"

#include "types.h"

/* The indices of the types that it lists, ended by 0. */
static const uint8_t *list_of(const uint8_t *lsda, int64_t filter) {
  static const uint8_t empty = 0;
  struct acs_lsda table;
  if (!acs_lsda_open(&table, lsda, 0, ACS_NO_LIMIT) || table.types == 0)
    return &empty;
  return (const uint8_t *)acs_lsda_specification(&table, filter);
}

bool acs_specification_is_empty(const uint8_t *lsda, int64_t filter) {
  const uint8_t *at = list_of(lsda, filter);
  return acs_read_uleb(&at) == 0;
}

bool acs_specification_allows(const uint8_t *lsda, int64_t filter, const struct acs_type *type,
                              void *object) {
  const uint8_t *at = list_of(lsda, filter);
  for (uint64_t index = acs_read_uleb(&at); index != 0; index = acs_read_uleb(&at)) {
    const struct acs_type *listed = NULL;
    void *adjusted = object;
    if (acs_read_type(lsda, index, &listed) && listed != NULL &&
        acs_type_catches(listed, type, &adjusted))
      return true;
  }
  return false;
}
