// Three things that the driver must name to clang itself, and so must first learn from it.
#ifndef ACS_CLANG_CHOICES_H
#define ACS_CLANG_CHOICES_H

#include "string_list.h"

#include <stdbool.h>

struct acs_clang_choices {
  const char *target; // Null for ours.
  const char *linker; // Null if the linker front can find it by its kind.
  bool bfd;           // The linker is not lld.
  bool libstdcxx;
};

// What clang would choose, given `arguments`: configuration files, and flags that select a linker.
struct acs_clang_choices acs_clang_chooses(const struct acs_string_list *arguments);

#endif
