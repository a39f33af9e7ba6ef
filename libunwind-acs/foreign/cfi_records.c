/* The one copy of the FDE decoder that callers share. */
#include "foreign/cfi_records.h"

bool acs_read_fde(const uint8_t *record, struct acs_bounds bounds, struct acs_fde *fde) {
  return acs_decode_fde(record, bounds, fde);
}
