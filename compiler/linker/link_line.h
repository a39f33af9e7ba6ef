// What the linker's final arguments say about the link.
#ifndef ACS_LINK_LINE_H
#define ACS_LINK_LINE_H

#include "settings.h"

#include <stdint.h>

// A file, a -l or a -L.
struct acs_link_item {
  enum { ACS_ITEM_FILE, ACS_ITEM_LIBRARY, ACS_ITEM_FOLDER } kind;
  const char *name;
  size_t index;       // Of its first word.
  size_t end;         // Of the word after its last.
  bool only_archives; // -Bstatic is in force.
};

struct acs_link_line {
  struct acs_link_settings settings;
  struct acs_string_list words; // The arguments, less the settings.
  struct acs_link_item *items;
  size_t item_count;

  bool relocatable;
  bool shared;
  bool program_after_shared; // A later -pie or -no-pie, which GNU ld obeys.
  bool has_run_path;
  bool has_lto_options;
  bool loads_llvm_plugin;
  bool verbose;
  bool wraps_start_main, wraps_main, wraps_longjmp;
  uint64_t max_page_size, common_page_size; // Zero if not given.
  bool lazy, no_relro, no_eh_frame_hdr;
};

// `arguments` must outlive the result.
struct acs_link_line acs_read_link_line(const struct acs_string_list *arguments);

#endif
