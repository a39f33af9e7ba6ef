// Reads the notes of a linked file, trusting none of them.
#ifndef ACS_CHECK_NOTES_H
#define ACS_CHECK_NOTES_H

#include "elf/image.h"

struct acs_notes {
  bool has_table;
  struct acs_range entries;
  uint32_t policy;
};

// Fails if the table's note is of an unknown version, or does not lead to a table.
bool acs_read_notes(const struct acs_image *image, struct acs_notes *notes,
                    struct acs_error *error);

// Whether the file asks for its code to be guarded by BTI.
bool acs_is_marked_for_bti(const struct acs_image *image);

#endif
