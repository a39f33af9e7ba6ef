// Divides the code that the frame table does not list into functions.
#ifndef ACS_CHECK_UNLISTED_H
#define ACS_CHECK_UNLISTED_H

#include "elf/table.h"

// Who supplied an uninstrumented function.
enum acs_origin {
  ACS_FROM_PROGRAM, // nobody that we know
  ACS_FROM_START_UP,
  ACS_FROM_COMPILER,
  ACS_FROM_LLVM,
  ACS_FROM_LIBC,
  ACS_FROM_LIBSTDCXX,
  ACS_ORIGIN_COUNT
};

struct acs_unlisted {
  struct acs_range code;
  const struct acs_area *area;
  const char *name;    // or null
  bool follows_listed; // a listed function lies between this one and the one before
  bool saves_x30;
  bool spills_x28;
  enum acs_origin origin;
};

typedef ACS_ARRAY(struct acs_unlisted) acs_unlisted_functions;

// Sorted by address. Leaves out padding and the linker's PLT. The caller frees `items`.
acs_unlisted_functions acs_find_unlisted(const struct acs_image *image,
                                         const struct acs_table *table);

// Sets `saves_x30` and `spills_x28`.
void acs_examine(struct acs_unlisted *function);

static inline bool acs_is_exposed(const struct acs_unlisted *function) {
  return function->saves_x30 || function->spills_x28;
}

#endif
