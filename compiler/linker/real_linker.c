#include "real_linker.h"

#include "acs_config.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Another copy of the toolchain may be on the path too, and two fronts would run each other.
static bool is_a_front(const char *path) {
  char target[PATH_MAX];
  return realpath(path, target) && strstr(target, "/" ACS_LINKER_DIR "/");
}

// GCC lists its -B folders and its own in COMPILER_PATH.
const char *acs_find_real_linker(const char *name) {
  static char path[PATH_MAX];
  for (const char *folder = getenv("COMPILER_PATH"); folder && *folder;) {
    const size_t length = strcspn(folder, ":");
    snprintf(path, sizeof path, "%.*s/%s", (int)length, folder, name);
    if (length > 0 && access(path, X_OK) == 0 && !is_a_front(path))
      return path;
    folder += length + (folder[length] == ':');
  }
  // Only this lld can load our plugin for clang's bitcode.
  if (strcmp(name, "ld.lld") == 0)
    return ACS_LLVM_TOOLS "/ld.lld";
  snprintf(path, sizeof path, "%s%s", ACS_NATIVE ? "" : ACS_TRIPLE "-", name);
  return path;
}
