/* Makes the registry's record of a loaded object. */
#ifndef ACS_MODULE_H
#define ACS_MODULE_H

#include "table/module_index.h"

#include <link.h>

/* Memory for indexes that spares them a mapping of their own. */
struct acs_room {
  uint32_t *next;
  uint32_t *end;
};

/* Fills the zeroed `module` but for its state, and protects the rest of the object's RELRO. Returns
 * false if the object has no table's note. Stops the process if its table cannot be used. */
bool acs_read_module(const struct dl_phdr_info *object, struct acs_module *module,
                     struct acs_room *room);

#endif
