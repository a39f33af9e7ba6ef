// Finds the ELF files in an input, which is one itself or an archive of them.
#ifndef ACS_CHECK_INPUT_H
#define ACS_CHECK_INPUT_H

#include "elf/image.h"

// Returns false, having filled `error`, to stop.
typedef bool acs_image_visitor(const struct acs_image *image, void *argument,
                               struct acs_error *error);

bool acs_is_archive(struct acs_source file);

bool acs_visit_images(struct acs_source file, acs_image_visitor *visit, void *argument,
                      struct acs_error *error);

#endif
