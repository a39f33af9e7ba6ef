/* Memory for the index of registered frames. It is never unmapped, since searches take no lock, and
 * it does not come from malloc, which may itself take a backtrace. One thread at a time calls
 * these. */
#ifndef ACS_POOL_H
#define ACS_POOL_H

#include "base/internal.h"

/* Zeroed, and never used before. */
void *acs_pool_take_fresh(size_t size);

void *acs_pool_take(size_t size);
void acs_pool_give_back(void *block, size_t size);

#endif
