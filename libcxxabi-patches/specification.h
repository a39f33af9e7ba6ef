/* Dynamic exception specifications, which C++14 and earlier have. */
#ifndef ACS_CXX_SPECIFICATION_H
#define ACS_CXX_SPECIFICATION_H

#include "header.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Whether it is throw(). */
ACS_HIDDEN bool acs_specification_is_empty(const uint8_t *lsda, int64_t filter);

/* Whether the exception specification `filter` of an LSDA lets this object through. */
ACS_HIDDEN bool acs_specification_allows(const uint8_t *lsda, int64_t filter,
                                         const struct acs_type *type, void *object);

#ifdef __cplusplus
}
#endif

#endif
