/* The FDEs that JIT compilers have registered. A search takes O(log n) steps and no lock. */
#ifndef ACS_JIT_INDEX_H
#define ACS_JIT_INDEX_H

#include "base/internal.h"

/* What a registration's key points to. */
enum acs_jit_form {
  ACS_JIT_SECTION,        /* an .eh_frame, up to its terminator */
  ACS_JIT_SECTION_OR_FDE, /* libgcc's callers pass the first, which starts with a CIE */
  ACS_JIT_TABLE,          /* a null-terminated array of those */
  ACS_JIT_NOTHING         /* it is only to be remembered */
};

/* Malformed FDEs are left out. `storage` is handed back on removal. */
void acs_jit_add(const void *key, enum acs_jit_form form, void *storage);

/* Removes the latest registration of `key`, in O(log n) steps whatever its size. */
bool acs_jit_remove(const void *key, void **storage);

/* NULL if no registered FDE covers the address. */
const uint8_t *acs_jit_find(uint64_t address);

typedef void acs_jit_visitor(uint64_t start, uint64_t end, uint64_t fde, uint64_t key);
void acs_jit_visit(acs_jit_visitor *visit);

#endif
