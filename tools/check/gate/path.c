#include "gate/path.h"

#include "base/allocation.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// As in Linux.
#define MAX_LINKS 40

char *acs_join_paths(const char *folder, const char *name) {
  size_t length = strlen(folder);
  while (length != 0 && folder[length - 1] == '/')
    length--;
  char *path = NULL;
  const int size = asprintf(&path, "%.*s/%s", (int)length, folder, name + strspn(name, "/"));
  return acs_checked(size < 0 ? NULL : path);
}

char *acs_folder_of(const char *path) {
  char *copy = acs_checked(strdup(path));
  char *folder = acs_checked(strdup(dirname(copy)));
  free(copy);
  return folder;
}

static void replace(char **path, char *other) {
  free(*path);
  *path = other;
}

// Like readlink, but ends the text.
static bool read_link(const char *root, const char *path, char target[PATH_MAX], int *failure) {
  char *ours = acs_join_paths(root, path);
  const ssize_t length = readlink(ours, target, PATH_MAX - 1);
  *failure = length < 0 && errno != EINVAL ? errno : 0;
  free(ours);
  target[length < 0 ? 0 : length] = 0;
  return length >= 0;
}

char *acs_resolve_in(const char *root, const char *path) {
  char *done = acs_checked(strdup("/"));
  char *pending = acs_checked(strdup(path));
  int failure = 0;
  unsigned links = 0;
  for (char *rest = pending; rest && failure == 0 && links <= MAX_LINKS;) {
    const char *name = strsep(&rest, "/");
    if (*name == 0 || strcmp(name, ".") == 0)
      continue;
    char *next = strcmp(name, "..") == 0 ? acs_folder_of(done) : acs_join_paths(done, name);
    char target[PATH_MAX];
    if (!read_link(root, next, target, &failure)) {
      replace(&done, next);
      continue;
    }
    free(next);
    links++;
    if (target[0] == '/')
      done[1] = 0;
    replace(&pending, acs_join_paths(target, rest ? rest : ""));
    rest = pending;
  }
  free(pending);
  if (failure != 0 || links > MAX_LINKS)
    replace(&done, NULL);
  return done;
}

char *acs_path_within(const char *root, const char *path) {
  char *folder = acs_folder_of(path);
  char *real_root = realpath(root, NULL);
  char *real_folder = realpath(folder, NULL);
  const char *slash = strrchr(path, '/');
  const size_t length = real_root && real_root[1] != 0 ? strlen(real_root) : 0;
  char *within = NULL;
  if (real_root && real_folder && strncmp(real_folder, real_root, length) == 0 &&
      (real_folder[length] == 0 || real_folder[length] == '/'))
    within = acs_join_paths(real_folder + length, slash ? slash + 1 : path);
  free(folder);
  free(real_root);
  free(real_folder);
  return within;
}
