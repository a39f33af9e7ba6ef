// Paths, as they would be followed on a system whose root is some folder of ours.
#ifndef ACS_CHECK_PATH_H
#define ACS_CHECK_PATH_H

#include <stdbool.h>

// The caller frees what these return.
char *acs_join_paths(const char *folder, const char *name);
char *acs_folder_of(const char *path);

// Where `path`, which counts from `root`, leads if no link and no ".." can leave `root`. The result
// counts from `root` too, and starts with a slash. It is null if nothing is there.
char *acs_resolve_in(const char *root, const char *path);

// Where a path of ours lies within `root`, or null if it does not. Its last link is not followed.
char *acs_path_within(const char *root, const char *path);

#endif
