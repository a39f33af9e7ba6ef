#include "sysroot.h"

#include "acs_config.h"
#include "fatal.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

const char *acs_sysroot_libraries(const char *prefix) {
  static char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/" ACS_SYSROOT_LIBRARY_DIR, prefix);
  if (access(path, X_OK) != 0)
    acs_fatal("-facs-sysroot needs the protected glibc and libstdc++, and %s/" ACS_SYSROOT_DIR
              " has none; run scripts/sysroot in the project's source tree, then install again if "
              "this toolchain is an installed one",
              prefix);
  return path;
}
