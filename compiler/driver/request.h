// What a command line asks for.
#ifndef ACS_REQUEST_H
#define ACS_REQUEST_H

#include "options.h"
#include "string_list.h"

#include <stdbool.h>

struct acs_request {
  enum acs_compiler compiler;
  bool cxx; // The command is acs-clang++ or acs-g++.

  struct acs_string_list arguments; // The user's, less our own flags, up to any "--".
  struct acs_string_list operands;  // "--" and the files after it.

  const char *mode;   // The plugin's name for it: wide, masked, nomask or none.
  bool bound_longjmp; // -facs-longjmp=bound
  bool strict;        // -facs-strict
  bool signals;       // -facs-signals
  bool sysroot;       // -facs-sysroot

  bool links;
  bool relocatable; // -r
  bool shared;      // -shared
  bool is_static;   // -static, -static-pie
  bool bfd;         // GNU ld links, not lld.
  bool lto;
  bool libstdcxx;
  bool names_libcxx; // -stdlib=libc++ is the last choice given.
  bool no_standard_includes;
  bool help;
  bool version;
};

// Reads `arguments`, whose response files are already expanded and which must outlive the result.
// A request that cannot be protected ends the command with an error that names the cause.
struct acs_request acs_read_request(enum acs_compiler compiler, bool cxx,
                                    const struct acs_string_list *arguments);

#endif
