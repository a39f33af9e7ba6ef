/* Looks up DWARF frame descriptions, for symbolizers. */
#include "foreign/fde_search.h"

#include <unwind.h>

ACS_EXPORT const void *_Unwind_Find_FDE(const void *pc, struct dwarf_eh_bases *bases) {
  struct acs_fde fde;
  struct acs_source source;
  if (!acs_find_fde((uint64_t)pc, &fde, &source))
    return NULL;
  *bases = (struct dwarf_eh_bases){.func = fde.start};
  return fde.record;
}

/* libgcc takes a return address here, and LLVM any address in the function. They differ only at a
 * function's first instruction, which is far more often meant as that function's. */
ACS_EXPORT void *_Unwind_FindEnclosingFunction(void *pc) {
  struct acs_fde fde;
  struct acs_source source;
  if (acs_find_fde((uint64_t)pc, &fde, &source) || acs_find_fde((uint64_t)pc - 1, &fde, &source))
    return (void *)fde.start;
  return NULL;
}
