#include "command.h"

#include "acs_config.h"

#include <string.h>

// A link loads the plugin too, as GCC compiles any LTO object that it meets.
static void add_plugin(struct acs_string_list *command, const struct acs_request *request,
                       const char *prefix) {
  acs_list_add_format(command, "-fplugin=%s/" ACS_GCC_PLUGIN, prefix);
  if (strcmp(request->mode, "none") == 0)
    acs_list_add(command, "-fplugin-arg-" ACS_GCC_PLUGIN_NAME "-unprotected");
  else
    acs_list_add(command, "-D__ACS__=1");
  if (request->link.bound_longjmp)
    acs_list_add(command, "-fplugin-arg-" ACS_GCC_PLUGIN_NAME "-bound-longjmp");
}

struct acs_string_list acs_gcc_command(const struct acs_request *request, const char *prefix) {
  struct acs_string_list command = {0};
  acs_list_add(&command, request->cxx ? ACS_GXX : ACS_GCC);
  add_plugin(&command, request, prefix);
  // By way of -Xpreprocessor, ours come after the user's -isystem folders.
  if (!request->no_standard_includes) {
    acs_list_add(&command, "-Xpreprocessor");
    acs_list_add_format(&command, "-isystem%s/" ACS_GCC_INCLUDE_DIR, prefix);
  }
  acs_list_add_format(&command, "-B%s/" ACS_LINKER_DIR "/", prefix);
  acs_add_link_flags(&command, request, prefix);

  acs_list_append(&command, &request->arguments);
  return command;
}
