#include "process.h"

#include "fatal.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *acs_prefix(void) {
  static char executable[PATH_MAX];
  static const char *prefix;
  if (!prefix) {
    if (!realpath("/proc/self/exe", executable))
      acs_fatal("cannot find the toolchain through /proc/self/exe: %s", strerror(errno));
    prefix = dirname(dirname(executable));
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

int acs_run_and_wait(const struct acs_string_list *command) {
  pid_t child = acs_fork();
  if (child == 0)
    acs_exec(command);
  int status = 0;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR)
      acs_fatal("cannot wait for '%s': %s", command->items[0], strerror(errno));
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
