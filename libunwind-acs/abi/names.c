/* The names of registers and errors, which are LLVM's. */
#include "foreign/engine.h"

#include <libunwind.h>

ACS_EXPORT const char *unw_regname(unw_cursor_t *opaque, unw_regnum_t number) {
  (void)opaque;
  return acs_engine_register_name(number);
}

ACS_EXPORT const char *unw_strerror(int code) { return acs_engine_error_text(code); }
