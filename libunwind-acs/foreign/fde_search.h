/* Finds the FDE for an address, among the loaded modules and the registered frames. No lock is
 * taken. The dynamic linker's lists are writable, so what comes through them is a hint. */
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
  uint32_t place;         /* in the module's index */
};

bool acs_find_fde(uint64_t address, struct acs_fde *fde, struct acs_source *source);

/* For a site in the table, through read-only memory alone. False if its module has no index. */
bool acs_find_own_fde(uint64_t site, struct acs_fde *fde);

/* Code may be execute-only. This makes no system call for a module's that is not. */
bool acs_can_read_code(uint64_t address);

/* A digest tells what describes an address now from whatever may later lie there. It is made of the
 * module's build ID where it has one, and otherwise of the FDE and its CIE. The first function says
 * where to find that again; the second gives 0 if it is no longer there. */
uint32_t acs_place_of_digest(uint64_t address, struct acs_source source);
uint64_t acs_current_digest(uint64_t address, uint32_t place);

#endif
