#include "launch.h"

#include "fatal.h"
#include "process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// QEMU takes many times longer over QARMA, the architected hash, than over its own.
#define DEFAULT_CPU "max,pauth-impdef=on"
// gdb cannot step through a signal frame unless the longest SVE vector, which QEMU's stub reports,
// is the one that a process starts with.
#define DEBUG_CPU DEFAULT_CPU ",sve-max-vq=4"

static void exec_natively(const struct acs_launch *launch) {
  for (size_t i = 0; i < launch->environment.count; i++)
    putenv(launch->environment.items[i]);
  execv(launch->program.items[0], launch->program.items);
  acs_fatal("cannot run '%s': %s", launch->program.items[0], strerror(errno));
}

void acs_launch(const struct acs_launch *launch) {
  if (!launch->emulate)
    exec_natively(launch);

  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, "qemu-aarch64", "-L", launch->sysroot);
  if (launch->cpu)
    ACS_LIST_ADD(&command, "-cpu", launch->cpu);
  else if (!getenv("QEMU_CPU"))
    ACS_LIST_ADD(&command, "-cpu", launch->debug ? DEBUG_CPU : DEFAULT_CPU);
  for (size_t i = 0; i < launch->environment.count; i++) {
    const char *setting = launch->environment.items[i];
    if (strchr(setting, ','))
      acs_fatal("QEMU cannot set '%s', which holds a comma; export it instead", setting);
    ACS_LIST_ADD(&command, "-E", setting);
  }
  acs_list_append(&command, &launch->qemu_arguments);
  acs_list_add(&command, "--");
  acs_list_append(&command, &launch->program);
  acs_exec(&command);
}
