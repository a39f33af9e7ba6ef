#include "clang_choices.h"

#include "acs_config.h"
#include "process.h"
#include "response_file.h"
#include "settings.h"
#include "text.h"

#include <string.h>

// -### prints the target, and then each command, in quotes. The last is the link.
static void read_plan(struct acs_clang_choices *choices, const struct acs_string_list *lines) {
  static struct acs_string_list link;
  for (size_t i = 0; i < lines->count; i++) {
    const char *line = lines->items[i];
    if (acs_after_prefix(line, "Target: "))
      choices->target = acs_after_prefix(line, "Target: ");
    if (!acs_after_prefix(line, " \""))
      continue;
    choices->libstdcxx |= ACS_MATCHES(line, "*\"-lstdc++\"*", "*/backward\"*");
    acs_list_free(&link);
    acs_response_split(line, strlen(line), &link);
    choices->linker = strstr(line, "\"-cc1\"") ? NULL : link.items[0];
  }
}

static bool ask_clang(struct acs_clang_choices *choices, const struct acs_string_list *arguments) {
  static struct acs_string_list lines;
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, ACS_CLANG, "--driver-mode=g++");
  acs_list_add_format(&command, "--config=%s/" ACS_CLANG_DEFAULTS, acs_prefix());
  ACS_LIST_ADD(&command, "-###", "-w", "-x", "c++", "/dev/null");
  acs_list_append(&command, arguments);
  const bool answered = acs_run_for_lines(&command, &lines);
  acs_list_free(&command);
  if (answered)
    read_plan(choices, &lines);
  return answered;
}

struct acs_clang_choices acs_clang_chooses(const struct acs_string_list *arguments) {
  struct acs_clang_choices choices = {0};
  const char *named = NULL;
  bool is_plain = true;
  for (size_t i = 0; i < arguments->count; i++) {
    const char *argument = arguments->items[i];
    is_plain &= ACS_IS_ONE_OF(argument, "-fuse-ld=lld", "-fuse-ld=bfd");
    if (ACS_MATCHES(argument, "-fuse-ld=*", "--ld-path=*"))
      named = strchr(argument, '=') + 1;
  }
  if (is_plain) {
    choices.bfd = named && strcmp(named, "bfd") == 0;
    return choices;
  }
  // Either the real run reports what is wrong, or the front does, once it is asked to link.
  if (!ask_clang(&choices, arguments) && named && !ACS_IS_ONE_OF(named, "lld", "bfd"))
    choices.linker = named;
  if (choices.linker)
    choices.bfd = acs_kind_of_linker(choices.linker) != ACS_LINKER_LLD;
  else
    choices.bfd = named && strcmp(named, "bfd") == 0;
  return choices;
}
