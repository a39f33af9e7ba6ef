/* Finds the FDE for an address, among the loaded modules and the registered frames. No lock is
 * taken. The dynamic linker's lists are writable, so all of this is a hint. */
#ifndef ACS_FDE_SEARCH_H
#define ACS_FDE_SEARCH_H

#include "foreign/cfi.h"

enum acs_origin {
  ACS_FROM_NOWHERE,
  ACS_FROM_JIT,
  ACS_FROM_VDSO,
  ACS_FROM_LIBRARY,  /* which may be closed */
  ACS_FROM_START_UP, /* the program, or a library that stays as long */
};

struct acs_source {
  enum acs_origin origin; /* set even if there is no FDE */
  uint32_t place;         /* in the module's index; passing it back saves the search */
};

bool acs_find_fde(uint64_t address, struct acs_fde *fde, struct acs_source *source);

/* Tells one FDE, with its CIE and its address, from any other that may later cover the same code.
 */
uint64_t acs_fde_digest(const uint8_t *record);

/* The digest of what acs_find_fde would now find, without decoding it; 0 if there is nothing. */
uint64_t acs_current_digest(uint64_t address, uint32_t place);

#endif
