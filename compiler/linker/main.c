// The linker front. A driver has its compiler run this in place of the linker. It sees the final
// arguments, whatever flag, specs or configuration file they came from, adds the runtime, and runs
// the real linker.
#include "additions.h"
#include "long_command.h"
#include "real_linker.h"
#include "refusals.h"

#include <errno.h>
#include <string.h>

static void show(const struct acs_string_list *command) {
  for (size_t i = 0; i < command->count; i++)
    fprintf(stderr, "%s%c", command->items[i], i + 1 < command->count ? ' ' : '\n');
}

int main(int argc, char **argv) {
  static char own_name[] = "acs-ld";
  const char *name = program_invocation_short_name;
  program_invocation_short_name = own_name;

  const enum acs_response_dialect dialect =
      strcmp(name, "ld.lld") == 0 ? ACS_RESPONSE_LLVM : ACS_RESPONSE_GNU;
  struct acs_string_list arguments = {0};
  for (int i = 1; i < argc; i++)
    acs_response_expand(argv[i], dialect, &arguments);
  const struct acs_link_line line = acs_read_link_line(&arguments);
  const char *linker = line.settings.linker ? line.settings.linker : acs_find_real_linker(name);
  const struct acs_link_plan plan =
      acs_plan_link(&line, acs_kind_of_linker(linker) == ACS_LINKER_BFD);

  struct acs_string_list command = {0};
  acs_list_add(&command, linker);
  if (line.settings.clang || line.settings.gcc) {
    acs_check_link(&plan, linker);
    acs_add_protected_link(&command, &plan);
    if (line.verbose)
      show(&command);
  } else {
    acs_add_plain_link(&command, &plan);
  }
  acs_exec_long(&command, dialect);
}
