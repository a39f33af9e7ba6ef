// How a program or shared library was linked.
#ifndef ACS_CHECK_LINKAGE_H
#define ACS_CHECK_LINKAGE_H

#include "proof/callee.h"

enum acs_relro { ACS_RELRO_NONE, ACS_RELRO_PARTIAL, ACS_RELRO_FULL };

// Where a file gets its unwinder, or its longjmp.
enum acs_binding {
  ACS_BINDS_NOTHING,
  ACS_BINDS_OURS,
  ACS_BINDS_OURS_BUILT_IN,
  // Those from here on are gaps.
  ACS_BINDS_OTHER_BUILT_IN,
  ACS_BINDS_LIBGCC,
  ACS_BINDS_LIBUNWIND,
  ACS_BINDS_LIBC,
  ACS_BINDS_UNNAMED,
};

struct acs_linkage {
  enum acs_relro relro;
  struct acs_range read_only_after_start;
  bool has_executable_stack;
  bool is_dynamic;
  bool imports_bound_jump;
  bool searches_modules;     // it imports dl_iterate_phdr or _dl_find_object
  bool shares_resume;        // it imports, exports or forwards _Unwind_Resume
  enum acs_binding unwinder; // of those that it imports
  enum acs_binding longjmp;
  uint64_t init, fini;       // DT_INIT and DT_FINI
  struct acs_callee handler; // ACS_VIOLATION_HANDLER
};

// An object's is all zeroes.
struct acs_linkage acs_read_linkage(const struct acs_image *image);

#endif
