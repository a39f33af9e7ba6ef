// Makes an image of one ELF file.
#ifndef ACS_CHECK_LOAD_H
#define ACS_CHECK_LOAD_H

#include "elf/image.h"

#include <libelf.h>

// `elf` is libelf's view of `source`, or null if it has none. Both must outlive the image, which
// the caller frees even after a failure.
bool acs_load(Elf *elf, struct acs_source source, struct acs_image *image, struct acs_error *error);

// The same for a linked file's segments alone. It reads nothing but headers.
bool acs_load_segments(Elf *elf, struct acs_source source, struct acs_image *image,
                       struct acs_error *error);

#endif
