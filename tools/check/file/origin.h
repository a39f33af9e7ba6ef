// Recognises the toolchain's own uninstrumented code by comparing it with the toolchain's files.
#ifndef ACS_CHECK_ORIGIN_H
#define ACS_CHECK_ORIGIN_H

#include "file/linkage.h"
#include "file/unlisted.h"

// A file's path is absolute, or relative to the prefix. One that cannot be read vouches for
// nothing.
struct acs_reference_file {
  enum acs_origin origin;
  bool is_static_only;
  const char *path;
};

struct acs_references {
  const char *prefix;
  const struct acs_reference_file *files;
  size_t file_count;
  // Read when first needed. The second index is `is_static_only`.
  struct acs_library *libraries[ACS_ORIGIN_COUNT][2];
};

// Sets the origin of the functions that it recognises, and names those that have no name.
void acs_find_origins(struct acs_references *references, const struct acs_image *image,
                      const struct acs_linkage *linkage, acs_unlisted_functions *functions);

#endif
