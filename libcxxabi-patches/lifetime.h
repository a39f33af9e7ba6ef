/* What throwing and catching need of an exception's making and ending. */
#ifndef ACS_CXX_LIFETIME_H
#define ACS_CXX_LIFETIME_H

#include "header.h"

/* Fills in and seals a header. The caller has set `references` or `primary`. */
void acs_seal_header(struct acs_header *header, void *object, const struct acs_type *type,
                     acs_destructor *destructor);

/* Gives up the reference that a raised exception holds. */
void acs_release(struct acs_header *header, void *object, acs_destructor *destructor);

#endif
