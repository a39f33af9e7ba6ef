// Reads the notes of a linked file, trusting none of them.
#ifndef ACS_CHECK_NOTES_H
#define ACS_CHECK_NOTES_H

#include "elf/image.h"

// Such as "0.3.0". It is empty if the file does not say.
struct acs_release {
  char text[32];
};

struct acs_notes {
  bool has_table;
  struct acs_range entries;
  uint32_t policy;
  struct acs_release release;
};

// Fails if the table's note is of an unknown version, or does not lead to a table.
bool acs_read_notes(const struct acs_image *image, struct acs_notes *notes,
                    struct acs_error *error);

// Whether the file asks for its code to be guarded by BTI.
bool acs_is_marked_for_bti(const struct acs_image *image);

#endif
