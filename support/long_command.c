#include "long_command.h"

#include "fatal.h"
#include "process.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void acs_exec_long(const struct acs_string_list *command, enum acs_response_dialect dialect) {
  const char *program = command->items[0];
  execvp(program, command->items);
  if (errno != E2BIG)
    acs_fatal("cannot run '%s': %s", program, strerror(errno));

  // A file in memory needs no cleaning up.
  int descriptor = memfd_create("arguments", 0);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  for (size_t i = 1; file && i < command->count; i++) {
    if (command->items[i][0] == 0 && dialect == ACS_RESPONSE_LLVM)
      acs_fatal("an empty argument cannot be passed on in a command line this long");
    acs_response_write(file, command->items[i]);
  }
  if (!file || fflush(file) != 0 || ferror(file))
    acs_fatal("cannot write a response file for '%s': %s", program, strerror(errno));

  struct acs_string_list shorter = {0};
  acs_list_add(&shorter, program);
  acs_list_add_format(&shorter, "@/proc/self/fd/%d", descriptor);
  acs_exec(&shorter);
}
