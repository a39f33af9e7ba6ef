// Makes an image of one ELF file.
#ifndef ACS_CHECK_LOAD_H
#define ACS_CHECK_LOAD_H

#include "elf/image.h"

// `file` must outlive the image, which the caller frees even after a failure.
bool acs_load(char *file, size_t size, struct acs_image *image, struct acs_error *error);

#endif
