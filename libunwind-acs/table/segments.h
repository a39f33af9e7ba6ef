/* Questions about the segments of a loaded object. */
#ifndef ACS_SEGMENTS_H
#define ACS_SEGMENTS_H

#include "base/internal.h"

#include <link.h>

/* The loaded segment that holds all `size` bytes at `address`, or NULL. */
const ElfW(Phdr) *
    acs_segment_holding(const struct dl_phdr_info *object, uint64_t address, uint64_t size);

ACS_INLINE bool acs_object_holds(const struct dl_phdr_info *object, uint64_t address,
                                 uint64_t size) {
  return acs_segment_holding(object, address, size) != NULL;
}

/* The first of that type, or NULL. */
const ElfW(Phdr) * acs_find_segment(const struct dl_phdr_info *object, uint32_t type);

/* NULL if there is none. */
const ElfW(Dyn) * acs_dynamic_of(const struct dl_phdr_info *object);

/* Some address in the object. */
uint64_t acs_address_in(const struct dl_phdr_info *object);

/* Stops the process with the object's name and the cause. */
ACS_HIDDEN _Noreturn void acs_refuse_object(const struct dl_phdr_info *object, const char *cause);

/* Protects the end of RELRO, where the dynamic linker has not. */
void acs_complete_relro(const struct dl_phdr_info *object);

#endif
