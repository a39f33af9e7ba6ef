#include "gate/folder.h"

#include "base/failure.h"
#include "gate/path.h"
#include "report/print.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct search {
  acs_targets *targets;
  const char *folder;
  const char *root;
  struct acs_file_set seen;
  acs_targets links; // followed last, so that a file goes by its own name if it has one here
};

static bool is_folder(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void fail(const struct search *search, const char *name) {
  struct acs_error error;
  acs_fail(&error, "cannot open: %s", strerror(errno));
  acs_add_target(search->targets, ACS_TARGET_FAILURE, name, error.message);
}

static void visit(struct search *search, const char *name, const char *path);

static void visit_folder(struct search *search, const char *name, const char *path) {
  struct dirent **entries = NULL;
  const int count = scandir(path, &entries, NULL, alphasort);
  if (count < 0)
    fail(search, name);
  for (int i = 0; i < count; i++) {
    const char *entry = entries[i]->d_name;
    char *inner_name = acs_join_paths(name, entry);
    char *inner_path = acs_join_paths(path, entry);
    if (strcmp(entry, ".") != 0 && strcmp(entry, "..") != 0)
      visit(search, inner_name, inner_path);
    free(inner_name);
    free(inner_path);
    free(entries[i]);
  }
  free(entries);
}

// Devices, pipes and sockets are not opened.
static void visit(struct search *search, const char *name, const char *path) {
  struct stat status;
  if (lstat(path, &status) != 0)
    fail(search, name);
  else if (S_ISLNK(status.st_mode))
    acs_add_target(&search->links, ACS_TARGET_FOUND, name, path);
  else if (S_ISDIR(status.st_mode) && acs_is_new_file(&search->seen, path))
    visit_folder(search, name, path);
  else if (S_ISREG(status.st_mode) && acs_is_new_file(&search->seen, path))
    acs_add_target(search->targets, ACS_TARGET_FOUND, name, path);
}

// Returns false if `path` is not within `root`. Otherwise `*end` is where it leads there, or null.
static bool resolve_within(const char *root, const char *path, char **end) {
  char *within = root ? acs_path_within(root, path) : NULL;
  char *resolved = within ? acs_resolve_in(root, within) : NULL;
  const bool is_within = within != NULL;
  *end = resolved ? acs_join_paths(root, resolved) : NULL;
  free(within);
  free(resolved);
  return is_within;
}

static bool is_absolute_link(const char *path) {
  char first = 0;
  return readlink(path, &first, 1) == 1 && first == '/';
}

// Where the link leads, or null. Unless a root was named, the folder may be an image, whose
// absolute links mean its own files. Those that lead to folders of this machine, such as /proc, are
// left.
static char *end_of_link(const struct search *search, const struct acs_target *link) {
  char *end = NULL;
  if (resolve_within(search->root, link->detail, &end))
    return end;
  const bool is_absolute = is_absolute_link(link->detail);
  if (is_absolute && resolve_within(search->folder, link->detail, &end) && end)
    return end;
  end = realpath(link->detail, NULL);
  if (!end || !is_absolute || !is_folder(end))
    return end;
  char *within = acs_path_within(search->folder, end);
  if (!within)
    acs_complain("warning", link->name, "not followed: it is an absolute link to a folder outside");
  free(within);
  free(end);
  return NULL;
}

static void follow(struct search *search, struct acs_target link) {
  char *end = end_of_link(search, &link);
  char *circle = end ? acs_path_within(end, link.detail) : NULL;
  if (end && !circle)
    visit(search, link.name, end);
  free(circle);
  free(end);
  free(link.name);
  free(link.detail);
}

static void add_folder(acs_targets *targets, const char *name, const char *path, const char *root) {
  struct search search = {.targets = targets, .folder = path, .root = root};
  acs_add_target(targets, ACS_TARGET_START_OF_FOLDER, name, path);
  acs_is_new_file(&search.seen, path);
  visit_folder(&search, name, path);
  for (size_t i = 0; i < search.links.count; i++)
    follow(&search, search.links.items[i]);
  acs_add_target(targets, ACS_TARGET_END_OF_FOLDER, name, path);
  free(search.links.items);
  acs_file_set_free(&search.seen);
}

void acs_add_argument(acs_targets *targets, const char *path, const char *root) {
  char *end = NULL;
  if (resolve_within(root, path, &end) && !end)
    acs_add_target(targets, ACS_TARGET_FAILURE, path, "cannot open: nothing is there in the root");
  else if (is_folder(end ? end : path))
    add_folder(targets, path, end ? end : path, root);
  else
    acs_add_target(targets, ACS_TARGET_NAMED, path, end ? end : path);
  free(end);
}
