// What kind of link this is, and where in its arguments our parts belong.
#ifndef ACS_LINK_PLAN_H
#define ACS_LINK_PLAN_H

#include "link_line.h"

enum acs_output_kind { ACS_OUTPUT_PROGRAM, ACS_OUTPUT_LIBRARY, ACS_OUTPUT_OBJECT };

struct acs_link_plan {
  const struct acs_link_line *line;
  bool bfd; // GNU ld links, not lld.
  enum acs_output_kind output;
  bool has_libc;
  bool is_static;
  bool has_shared_libcxx;

  // Indexes into the line's words.
  size_t runtime_at; // After the user's inputs, and before libc and any other unwinder.
  size_t folder_at;  // After the user's -L folders, and before the system's.
};

struct acs_link_plan acs_plan_link(const struct acs_link_line *line, bool bfd);

// The file that a -l or a file's name stands for, as far as the name says: libc for -lc.
const char *acs_item_file_name(const struct acs_link_item *item);

// The compiler's own libgcc_eh.a, or null.
const char *acs_stock_libgcc_eh(const struct acs_link_line *line);

#endif
