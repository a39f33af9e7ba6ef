// A file, or a member of an archive, of which only the parts that are asked for are read.
#ifndef ACS_CHECK_SOURCE_H
#define ACS_CHECK_SOURCE_H

#include "base/failure.h"

#include <stddef.h>
#include <stdint.h>

struct acs_source {
  int descriptor;
  uint64_t offset;
  uint64_t size;
};

// Opens a regular file. The caller closes the descriptor.
bool acs_open_source(const char *path, struct acs_source *source, struct acs_error *error);

// For bytes that lie within the source. Gives up if they can no longer be read.
void acs_read_source(struct acs_source source, uint64_t offset, void *to, size_t size);

// `magic` has at most eight bytes.
bool acs_source_starts_with(struct acs_source source, const char *magic);

// Whether the source holds the bytes anywhere. They are fewer than a page.
bool acs_source_holds(struct acs_source source, const void *bytes, size_t size);

static inline struct acs_source acs_part_of(struct acs_source source, uint64_t offset,
                                            uint64_t size) {
  return (struct acs_source){source.descriptor, source.offset + offset, size};
}

#endif
