#include "gate/library_path.h"

#include "acs_config.h"
#include "gate/path.h"
#include "gate/text_file.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_INCLUDE_DEPTH 4

// The length of $NAME or ${NAME} at the start of `text`, or 0.
static size_t variable_at(const char *text, const char *name) {
  if (text[0] != '$')
    return 0;
  const size_t braces = text[1] == '{';
  const size_t length = strlen(name);
  return strncmp(text + 1 + braces, name, length) == 0 ? 1 + 2 * braces + length : 0;
}

static char *expand(const char *text, const char *origin) {
  const char *const variables[][2] = {
      {"ORIGIN", origin}, {"LIB", "lib/" ACS_TRIPLE}, {"PLATFORM", "aarch64"}};
  const size_t count = sizeof variables / sizeof *variables;
  char *expanded = NULL;
  size_t size = 0;
  FILE *out = acs_checked(open_memstream(&expanded, &size));
  for (const char *end = text + strlen(text); text < end;) {
    size_t i = 0;
    while (i < count && variable_at(text, variables[i][0]) == 0)
      i++;
    if (i == count) {
      fputc(*text++, out);
      continue;
    }
    fputs(variables[i][1], out);
    text += variable_at(text, variables[i][0]);
  }
  fclose(out);
  return acs_checked(expanded);
}

// A relative folder counts from wherever the program is started, which nobody knows yet.
void acs_add_run_path(acs_library_path *folders, const char *root, const char *run_path,
                      struct acs_library_folder origin) {
  char *copy = run_path ? acs_checked(strdup(run_path)) : NULL;
  for (char *rest = copy; rest;) {
    const char *entry = strsep(&rest, ":");
    if (entry[0] == '/' || variable_at(entry, "ORIGIN") != 0)
      ACS_APPEND(*folders, entry[0] == '/' ? root : origin.root, expand(entry, origin.path));
  }
  free(copy);
}

// The path on this machine, or null.
static char *find(const char *root, const char *path) {
  char *resolved = acs_resolve_in(root, path);
  char *ours = resolved ? acs_join_paths(root, resolved) : NULL;
  free(resolved);
  return ours;
}

static void read_configuration(acs_library_path *folders, const char *root, const char *path,
                               unsigned depth);

// Only the last component of `glob` is taken for one.
static void include(acs_library_path *folders, const char *root, const char *glob, unsigned depth) {
  char *folder = acs_folder_of(glob);
  char *ours = find(root, folder);
  struct dirent **entries = NULL;
  const int count = ours ? scandir(ours, &entries, NULL, alphasort) : 0;
  for (int i = 0; i < count; i++) {
    char *path = acs_join_paths(folder, entries[i]->d_name);
    if (fnmatch(strrchr(glob, '/') + 1, entries[i]->d_name, FNM_PERIOD) == 0)
      read_configuration(folders, root, path, depth + 1);
    free(path);
    free(entries[i]);
  }
  free(entries);
  free(ours);
  free(folder);
}

static void read_configuration(acs_library_path *folders, const char *root, const char *path,
                               unsigned depth) {
  char *ours = depth <= MAX_INCLUDE_DEPTH ? find(root, path) : NULL;
  char *text = ours ? acs_read_text_file(ours, &(struct acs_error){0}) : NULL;
  char *folder = acs_folder_of(path);
  for (char *rest = text; rest;) {
    char *line = strsep(&rest, "\n");
    line[strcspn(line, "#")] = 0;
    const char *word = strtok_r(line, " ", &line);
    if (word && word[0] == '/')
      ACS_APPEND(*folders, root, acs_checked(strdup(word)));
    const bool includes = word && strcmp(word, "include") == 0;
    while (includes && (word = strtok_r(NULL, " ", &line))) {
      char *glob = acs_join_paths(word[0] == '/' ? "/" : folder, word);
      include(folders, root, glob, depth);
      free(glob);
    }
  }
  free(folder);
  free(text);
  free(ours);
}

void acs_add_system_path(acs_library_path *folders, const char *root) {
  read_configuration(folders, root, "/etc/ld.so.conf", 0);
  acs_add_run_path(folders, root, "/$LIB:/usr/$LIB:/lib64:/usr/lib64:/lib:/usr/lib",
                   (struct acs_library_folder){root, "/"});
}

void acs_library_path_free(acs_library_path *folders) {
  for (size_t i = 0; i < folders->count; i++)
    free(folders->items[i].path);
  free(folders->items);
}
