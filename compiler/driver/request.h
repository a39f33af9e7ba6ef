// What a command line asks of us. The rest of it is the compiler's to understand.
#ifndef ACS_REQUEST_H
#define ACS_REQUEST_H

#include "settings.h"
#include "string_list.h"

#include <stdbool.h>

enum acs_compiler { ACS_COMPILER_CLANG, ACS_COMPILER_GCC };

struct acs_request {
  bool cxx;                         // The command is acs-clang++ or acs-g++.
  struct acs_string_list arguments; // The user's, less our own flags.

  const char *mode; // The plugin's name for it: wide, masked, nomask or none.
  struct acs_link_settings link;
  bool bfd; // Clang links with GNU ld.

  bool no_standard_includes;
  bool own_cxx_headers; // -stdlib++-isystem
  bool help;
  bool version;
};

// Reads `arguments`, whose response files are already expanded and which must outlive the result.
// A request that cannot be protected ends the command with an error that names the cause.
struct acs_request acs_read_request(enum acs_compiler compiler, bool cxx,
                                    const struct acs_string_list *arguments);

#endif
