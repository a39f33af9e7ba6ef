// acs-run --gdb.
#include "acs_config.h"
#include "fatal.h"
#include "launch.h"
#include "process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static struct acs_string_list gdb_command(const char *gdb) {
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, gdb, "-q", "-x");
  acs_list_add_format(&command, "%s/" ACS_DATA_DIR "/acs-gdb.py", acs_prefix());
  return command;
}

static int debug_natively(const struct acs_launch *launch) {
  struct acs_string_list command = gdb_command("gdb");
  for (size_t i = 0; i < launch->environment.count; i++) {
    acs_list_add(&command, "-ex");
    acs_list_add_format(&command, "set environment %s", launch->environment.items[i]);
  }
  // Stopped at the first instruction, as under QEMU, so that the same commands work on both.
  ACS_LIST_ADD(&command, "-ex", "starti");
  acs_list_append(&command, &launch->gdb_arguments);
  acs_list_add(&command, "--args");
  acs_list_append(&command, &launch->program);
  acs_exec(&command);
}

static pid_t start_stub(struct acs_launch *launch, const char *socket) {
  ACS_LIST_ADD(&launch->qemu_arguments, "-g", socket);
  pid_t qemu = acs_fork();
  if (qemu == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    acs_launch(launch);
  }
  return qemu;
}

static bool wait_for_socket(pid_t qemu, const char *socket) {
  while (access(socket, F_OK) != 0) {
    if (waitpid(qemu, NULL, WNOHANG) != 0)
      return false;
    usleep(10000);
  }
  return true;
}

static int run_gdb(const struct acs_launch *launch, const char *socket) {
  struct acs_string_list command = gdb_command("gdb-multiarch");
  // Most libraries are found by their path on this machine. gdb looks for the sysroot's by name.
  acs_list_add(&command, "-iex");
  acs_list_add(&command, "set sysroot /");
  acs_list_add(&command, "-iex");
  const char *sysroot = launch->sysroot;
  acs_list_add_format(&command,
                      "set solib-search-path %s/lib:%s/usr/lib:%s/lib/aarch64-linux-gnu:"
                      "%s/usr/lib/aarch64-linux-gnu:%s/" ACS_LIBRARY_DIR ":.",
                      sysroot, sysroot, sysroot, sysroot, acs_prefix());
  acs_list_add(&command, "-ex");
  acs_list_add_format(&command, "target remote %s", socket);
  acs_list_append(&command, &launch->gdb_arguments);
  acs_list_add_format(&command, "--se=%s", launch->program.items[0]);
  // Ctrl-C is for gdb, which installs its own handler.
  signal(SIGINT, SIG_IGN);
  int status = acs_run_and_wait(&command);
  acs_list_free(&command);
  return status;
}

// Given a port, QEMU's stub listens on every interface and lets anyone run code. A socket in a
// private folder is reachable by this user on this machine only.
int acs_debug(struct acs_launch *launch) {
  if (!launch->emulate)
    return debug_natively(launch);

  char folder[] = "/tmp/acs-run-XXXXXX";
  if (!mkdtemp(folder))
    acs_fatal("cannot make a folder in /tmp for gdb's socket: %s", strerror(errno));
  char socket[sizeof folder + sizeof "/gdb"];
  snprintf(socket, sizeof socket, "%s/gdb", folder);

  pid_t qemu = start_stub(launch, socket);
  bool listening = wait_for_socket(qemu, socket);
  int status = listening ? run_gdb(launch, socket) : EXIT_FAILURE;
  unlink(socket);
  rmdir(folder);
  if (!listening)
    acs_fatal("QEMU ended before gdb could connect");
  kill(qemu, SIGKILL);
  waitpid(qemu, NULL, 0);
  return status;
}
