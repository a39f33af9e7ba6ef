#ifndef ACS_CXX_TYPES_H
#define ACS_CXX_TYPES_H

#include "header.h"

/* Whether a handler for `caught` takes an exception of type `thrown`. `*object` comes in as the
 * exception object and, on a match, goes out as what the handler binds. */
bool acs_type_catches(const struct acs_type *caught, const struct acs_type *thrown, void **object);

#endif
