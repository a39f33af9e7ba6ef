/* Finds the program headers of loaded objects. dl_iterate_phdr is only the last resort, since
 * programs replace it, and some answer it from a list that they made at start-up. */
#ifndef ACS_OBJECTS_H
#define ACS_OBJECTS_H

#include "base/internal.h"

#include <link.h>

/* The dynamic linker's record of the object that holds an address, or NULL; and of the runtime's.
 */
const struct link_map *acs_link_map_at(uint64_t inside);
const struct link_map *acs_own_link_map(void);

/* The first in the runtime's namespace. */
const struct link_map *acs_first_link_map(void);

bool acs_is_libc(const struct link_map *listed);

/* These fill the address and the segments of `object`, and return false if they cannot. The first
 * calls nothing of the C library. */
bool acs_describe_by_header(const ElfW(Ehdr) * header, uint64_t inside,
                            struct dl_phdr_info *object);
bool acs_describe_listed(const struct link_map *listed, struct dl_phdr_info *object);

/* `header` is the ELF header that the object has handed over, or NULL. */
bool acs_describe_holder(uint64_t inside, const ElfW(Ehdr) * header, struct dl_phdr_info *object);

/* For messages. NULL for the program. */
const char *acs_name_at(uint64_t inside);

#endif
