/* Reads a loaded object's dynamic symbols. Unlike dlsym, this takes no lock, allocates nothing,
 * leaves dlerror alone and cannot be interposed. */
#ifndef ACS_SYMBOLS_H
#define ACS_SYMBOLS_H

#include "base/internal.h"

#include <link.h>

#define ACS_LIBC_SONAME "libc.so.6"

struct acs_symbols {
  uint64_t bias;
  const ElfW(Sym) * table; /* NULL if the object has none */
  const char *names;
  const char *soname; /* empty if it has none */
  const uint16_t *versions;
  const uint32_t *gnu_hash;
  size_t unhashed; /* the first symbols, which gnu_hash leaves out; every import is among them */
};

void acs_read_symbols(uint64_t bias, const ElfW(Dyn) * dynamic, struct acs_symbols *symbols);

bool acs_is_same_name(const char *first, const char *second);
uint32_t acs_hash_name(const char *name);

/* The default version of the function that the object defines under `name`, or 0. */
uint64_t acs_find_function(const struct acs_symbols *symbols, const char *name, uint32_t hash);

/* The same for a variable. */
uint64_t acs_find_variable(const struct acs_symbols *symbols, const char *name);

bool acs_imports(const struct acs_symbols *symbols, const char *name);

#endif
