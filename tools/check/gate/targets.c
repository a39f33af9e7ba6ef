#include "gate/targets.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct identity {
  uint64_t device;
  uint64_t inode;
};

void acs_add_target(acs_targets *targets, enum acs_target_kind kind, const char *name,
                    const char *detail) {
  ACS_APPEND(*targets, kind, acs_checked(strdup(name)), acs_checked(strdup(detail)));
}

static int compare(const void *a, const void *b) { return memcmp(a, b, sizeof(struct identity)); }

bool acs_is_new_file(struct acs_file_set *set, const char *path) {
  struct stat status;
  if (stat(path, &status) != 0)
    return true;
  struct identity *identity = acs_zeroed(1, sizeof *identity);
  *identity = (struct identity){status.st_dev, status.st_ino};
  struct identity *const *held = acs_checked(tsearch(identity, &set->tree, compare));
  if (*held == identity)
    return true;
  free(identity);
  return false;
}

void acs_file_set_free(struct acs_file_set *set) { tdestroy(set->tree, free); }
