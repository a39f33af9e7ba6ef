#include "process.h"

#include "fatal.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *acs_prefix_above(const char *folder) {
  static char executable[PATH_MAX];
  static char *prefix;
  if (!prefix) {
    if (!realpath("/proc/self/exe", executable))
      acs_fatal("cannot find the toolchain through /proc/self/exe: %s", strerror(errno));
    prefix = dirname(executable);
    for (; folder; folder = strchr(folder + 1, '/'))
      prefix = dirname(prefix);
  }
  return prefix;
}

void acs_exec(const struct acs_string_list *command) {
  fflush(stdout);
  execvp(command->items[0], command->items);
  acs_fatal("cannot run '%s': %s", command->items[0], strerror(errno));
}

pid_t acs_fork(void) {
  fflush(stdout);
  pid_t child = fork();
  if (child < 0)
    acs_fatal("cannot start a process: %s", strerror(errno));
  return child;
}

static int wait_for(pid_t child, const struct acs_string_list *command) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR)
      acs_fatal("cannot wait for '%s': %s", command->items[0], strerror(errno));
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int acs_run_and_wait(const struct acs_string_list *command) {
  pid_t child = acs_fork();
  if (child == 0)
    acs_exec(command);
  return wait_for(child, command);
}

bool acs_run_for_lines(const struct acs_string_list *command, struct acs_string_list *lines) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    acs_fatal("cannot make a pipe for '%s': %s", command->items[0], strerror(errno));
  pid_t child = acs_fork();
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    acs_exec(command);
  }
  close(ends[1]);
  FILE *output = acs_allocated(fdopen(ends[0], "r"));
  char *line = NULL;
  for (size_t capacity = 0; getline(&line, &capacity, output) > 0;) {
    line[strcspn(line, "\n")] = 0;
    acs_list_add(lines, line);
  }
  free(line);
  fclose(output);
  return wait_for(child, command) == 0;
}
