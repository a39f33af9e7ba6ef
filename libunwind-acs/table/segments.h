/* Questions about the segments of a loaded object. */
#ifndef ACS_SEGMENTS_H
#define ACS_SEGMENTS_H

#include "base/internal.h"

#include <link.h>

/* Whether one segment holds all `size` bytes at `address`. */
bool acs_object_holds(const struct dl_phdr_info *object, uint64_t address, uint64_t size);

/* NULL if there is none. */
const ElfW(Phdr) * acs_find_segment(const struct dl_phdr_info *object, uint32_t type);

/* Protects the end of RELRO, where the dynamic linker has not. */
void acs_complete_relro(const struct dl_phdr_info *object);

#endif
