// Reads the entries of an image's frame table, trusting none of them.
#ifndef ACS_CHECK_TABLE_H
#define ACS_CHECK_TABLE_H

#include "acs_table.h"
#include "elf/notes.h"

struct acs_listed {
  struct acs_range code;
  uint64_t layout; // its address, or 0
  bool is_out_of_order;
  bool is_writable;
};

struct acs_table {
  ACS_ARRAY(struct acs_listed) functions; // sorted here, if not in the file
  bool has_note;
  uint64_t address; // where the note puts it
  uint32_t policy;
  struct acs_release release;
};

// Fails if the table cannot be located or is of an unknown version. The caller frees `functions`.
bool acs_read_table(const struct acs_image *image, struct acs_table *table,
                    struct acs_error *error);

// Where the int32_t at `field` points.
uint64_t acs_follow_field(const struct acs_area *area, uint64_t field);

#endif
