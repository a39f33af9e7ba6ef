// The folders in which the dynamic linker looks for a library.
#ifndef ACS_CHECK_LIBRARY_PATH_H
#define ACS_CHECK_LIBRARY_PATH_H

#include "base/allocation.h"

// A folder, and the root that it counts from.
struct acs_library_folder {
  const char *root;
  char *path;
};

// Starts out zeroed.
typedef ACS_ARRAY(struct acs_library_folder) acs_library_path;

// Adds the folders of a DT_RPATH or DT_RUNPATH, which may be null, for a file that lies in
// `origin`.
void acs_add_run_path(acs_library_path *folders, const char *root, const char *run_path,
                      struct acs_library_folder origin);

// Adds those that the root's /etc/ld.so.conf lists, and those that are always searched.
void acs_add_system_path(acs_library_path *folders, const char *root);

void acs_library_path_free(acs_library_path *folders);

#endif
