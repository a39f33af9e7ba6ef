/* Reads the frame table's entries and rows. Portable C that makes no calls. */
#ifndef ACS_ROWS_H
#define ACS_ROWS_H

#include "acs_encoding.h"
#include "acs_table.h"

#include <stdbool.h>

ACS_PARSER uintptr_t acs_follow(const int32_t *field) {
  return (uintptr_t)field + (uintptr_t)(intptr_t)*field;
}

ACS_PARSER const struct acs_saved_register *acs_saved_registers(const struct acs_layout *layout) {
  return (const struct acs_saved_register *)(layout + 1);
}

struct acs_row {
  uint64_t state;
  unsigned base;       /* the number of the register that the CFA counts from; 31 is SP */
  bool return_in_slot; /* in a row that is not linked; otherwise the return address is in x30 */
};

/* Reads what follows a row's distance. */
ACS_PARSER struct acs_row acs_read_row(const struct acs_layout *layout, const uint8_t **at) {
  struct acs_row row = {acs_read_uleb(at), 31, false};
  if ((row.state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_OTHER)
    row.base = *(*at)++ & 31U;
  else if ((row.state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_FP)
    row.base = 29;
  if ((layout->flags & ACS_FRAME_LINKS_LATE) == 0) {
    row.return_in_slot = (row.state & ACS_ROW_SAVED) != 0 && layout->return_slot != 0;
  } else if ((row.state & (ACS_ROW_SAVED | ACS_ROW_LINKED)) == ACS_ROW_RELOADING) {
    row.state ^= ACS_ROW_RELOADING ^ ACS_ROW_SAVED;
    row.return_in_slot = true;
  }
  return row;
}

/* The row in force `offset` bytes into the function. A caller that does not trust the table
 * passes its end as `limit` and keeps 3 * ACS_LONGEST_NUMBER readable bytes behind that. */
ACS_PARSER struct acs_row acs_row_at(const struct acs_layout *layout, uint64_t offset,
                                     uintptr_t limit) {
  const uint8_t *at = (const uint8_t *)(acs_saved_registers(layout) + layout->saved_count);
  struct acs_row row = {0, 31, false};
  uint64_t instructions = offset / 4;
  for (uint64_t left = (uintptr_t)at < limit ? acs_read_uleb(&at) : 0;
       left != 0 && (uintptr_t)at < limit; --left) {
    const uint64_t distance = acs_read_uleb(&at);
    if (distance > instructions)
      break;
    instructions -= distance;
    row = acs_read_row(layout, &at);
  }
  return row;
}

#endif
