// What a driver tells the linker front.
//
// Each setting travels as `-u __acs_link=NAME`, which the front takes out again. Both compilers
// hand -u to the linker and otherwise ignore it, while -Wl would make them link. Unlike the
// environment, it also shows in the output of -###, and can stand in a configuration file.
#ifndef ACS_LINK_SETTINGS_H
#define ACS_LINK_SETTINGS_H

#include "string_list.h"

#include <stdbool.h>

struct acs_link_settings {
  bool clang, gcc;    // Which driver. With neither, the front was run as a plain linker.
  const char *linker; // The one that clang would have run, or null.
  bool libstdcxx;
  bool bound_longjmp; // -facs-longjmp=bound
  bool strict;        // -facs-strict
  bool signals;       // -facs-signals
  bool sysroot;       // -facs-sysroot
  bool abort_handler; // -facs-violation=abort
  bool report_only;   // -facs-report-only
  bool all_bitcode;   // -facs-all-bitcode
  bool fallback;      // -facs-fallback
  bool no_run_path;   // -fno-rtlib-add-rpath
};

void acs_add_link_settings(struct acs_string_list *command,
                           const struct acs_link_settings *settings);

// Says whether `symbol`, the value of a -u, is a setting. It must outlive `settings`.
bool acs_read_link_setting(struct acs_link_settings *settings, const char *symbol);

enum acs_linker_kind { ACS_LINKER_BFD, ACS_LINKER_LLD, ACS_LINKER_OTHER };

// Goes by the name, or where that does not say, by the name of the file that it leads to.
enum acs_linker_kind acs_kind_of_linker(const char *path);

// The driver refuses these by their flags, and the front by their libraries.
#define ACS_THREAD_SANITIZER_REFUSAL                                                               \
  "-fsanitize=thread is not supported: its runtime needs glibc's setjmp and jmp_buf"
#define ACS_HWADDRESS_SANITIZER_REFUSAL                                                            \
  "-fsanitize=hwaddress is not supported: its runtime has an unprotected longjmp that would "      \
  "replace ours"

#endif
