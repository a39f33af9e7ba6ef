#include "io.h"

#include "fatal.h"
#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static struct acs_string_list take_lines(FILE *file, const char *name) {
  if (!file)
    acs_fatal("cannot read '%s': %s", name, strerror(errno));
  struct acs_string_list lines = {0};
  char *line = NULL;
  size_t capacity = 0;
  while (!feof(file) && !ferror(file) && getline(&line, &capacity, file) >= 0)
    acs_list_add_format(&lines, "%.*s", (int)strcspn(line, "\n"), line);
  if (ferror(file))
    acs_fatal("cannot read '%s'", name);
  free(line);
  fclose(file);
  return lines;
}

struct acs_string_list acs_read_lines(const char *path) {
  return take_lines(fopen(path, "re"), path);
}

struct acs_string_list acs_output_of(struct acs_string_list *command) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    acs_fatal("cannot make a pipe: %s", strerror(errno));
  const pid_t child = acs_fork();
  if (child == 0) {
    if (dup2(ends[1], STDOUT_FILENO) < 0)
      acs_fatal("cannot redirect output: %s", strerror(errno));
    acs_exec(command);
  }
  close(ends[1]);
  struct acs_string_list lines = take_lines(fdopen(ends[0], "r"), command->items[0]);
  int status = 0;
  if (waitpid(child, &status, 0) < 0 || status != 0) {
    for (size_t i = 0; i < command->count; i++)
      fprintf(stderr, "%s%c", command->items[i], i + 1 < command->count ? ' ' : '\n');
    acs_fatal("that command failed");
  }
  acs_list_free(command);
  return lines;
}

const char *acs_after_prefix(const struct acs_string_list *lines, const char *prefix) {
  for (size_t i = lines->count; i-- > 0;)
    if (strncmp(lines->items[i], prefix, strlen(prefix)) == 0)
      return lines->items[i] + strlen(prefix);
  return NULL;
}

static const char *draft_of(const char *path) {
  static char draft[PATH_MAX + sizeof ".new"];
  snprintf(draft, sizeof draft, "%s.new", path);
  return draft;
}

FILE *acs_begin_file(const char *path) {
  FILE *file = fopen(draft_of(path), "we");
  if (!file)
    acs_fatal("cannot write '%s': %s", path, strerror(errno));
  return file;
}

void acs_commit_file(FILE *file, const char *path) {
  const bool failed = ferror(file);
  if (fclose(file) == 0 && !failed && rename(draft_of(path), path) == 0)
    return;
  const int cause = errno;
  unlink(draft_of(path));
  acs_fatal("cannot write '%s': %s", path, strerror(cause));
}
