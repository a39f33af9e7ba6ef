/* Matches a thrown type against a dynamic exception specification. */
#include "specification.h"

#include "types.h"

bool acs_specification_allows(const uint8_t *lsda, int64_t filter, const struct acs_type *type,
                              void *object) {
  struct acs_lsda table;
  if (!acs_open_with_types(&table, lsda))
    return false;
  const uint8_t *at = (const uint8_t *)acs_lsda_specification(&table, filter);
  for (uint64_t index = acs_read_uleb(&at); index != 0; index = acs_read_uleb(&at)) {
    void *adjusted = object;
    if (acs_type_catches(acs_type_at(&table, index), type, &adjusted))
      return true;
  }
  return false;
}
