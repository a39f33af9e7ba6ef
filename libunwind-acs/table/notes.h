/* Finds the frame table of a loaded object through its notes. */
#ifndef ACS_NOTES_H
#define ACS_NOTES_H

#include "acs_table.h"
#include "base/internal.h"

#include <link.h>

struct acs_noted_table {
  const struct acs_entry *entries;
  uint32_t count;
  uint32_t policy;
};

/* Returns false if the object has no table's note. Stops the process if the note is of an unknown
 * version, or does not lead to a table. */
bool acs_find_table(const struct dl_phdr_info *object, struct acs_noted_table *table);

ACS_HIDDEN _Noreturn void acs_report_lost_table(const struct dl_phdr_info *object);
ACS_HIDDEN _Noreturn void acs_report_lost_table_at(uint64_t inside);

#endif
