#ifndef ACS_MODULE_INDEX_H
#define ACS_MODULE_INDEX_H

#include "table/registry.h"

#include <link.h>

/* Indexes the frame table of a loaded object; NULL if it has none. Stops the process if the table
 * is of an unknown version or out of order. */
const struct acs_module *acs_index_module(const struct dl_phdr_info *object);

/* Zeroed memory that the caller fills and then passes to acs_make_read_only. */
void *acs_map_draft(size_t size);
void acs_make_read_only(void *draft, size_t size);

#endif
