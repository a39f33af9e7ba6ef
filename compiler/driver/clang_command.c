#include "command.h"

#include "acs_config.h"
#include "link_flags.h"

#include <string.h>

// A plain -mllvm would also reach the assembler, which has no plugin and rejects the option.
static void add_plugin_option(struct acs_string_list *command, const char *name,
                              const char *value) {
  ACS_LIST_ADD(command, "-Xclang", "-mllvm", "-Xclang");
  acs_list_add_format(command, "-acs-%s=%s", name, value);
}

static void add_compile_defaults(struct acs_string_list *command, const struct acs_request *request,
                                 const char *prefix) {
  acs_list_add(command, "--target=" ACS_TRIPLE);
  acs_list_add_format(command, "-resource-dir=%s/" ACS_RESOURCE_DIR, prefix);
  // Loaded for -fno-acs too, so that the choice travels with LTO bitcode.
  acs_list_add_format(command, "-fpass-plugin=%s/" ACS_PLUGIN, prefix);
  add_plugin_option(command, "mode", request->mode);
  if (request->bound_longjmp)
    add_plugin_option(command, "longjmp", "bound");
  if (strcmp(request->mode, "none") != 0)
    acs_list_add(command, "-D__ACS__=1");
  acs_list_add(command, request->libstdcxx ? "-stdlib=libstdc++" : "-stdlib=libc++");
}

static void add_include_paths(struct acs_string_list *command, const struct acs_request *request,
                              const char *prefix) {
  if (request->no_standard_includes)
    return;
  acs_list_add_format(command, "-isystem%s/" ACS_INCLUDE_DIR, prefix);
  if (!request->libstdcxx)
    acs_list_add_format(command, "-stdlib++-isystem%s/" ACS_INCLUDE_DIR "/c++/v1", prefix);
}

struct acs_string_list acs_clang_command(const struct acs_request *request, const char *prefix) {
  struct acs_string_list command = {0};
  acs_list_add(&command, ACS_CLANG);
  if (request->cxx)
    acs_list_add(&command, "--driver-mode=g++");

  acs_list_add(&command, "--start-no-unused-arguments");
  add_compile_defaults(&command, request, prefix);
  ACS_LIST_ADD(&command, "-fuse-ld=lld", "--unwindlib=none");
  acs_add_link_defaults(&command, request, prefix);
  acs_list_add(&command, "--end-no-unused-arguments");

  acs_list_append(&command, &request->arguments);

  acs_list_add(&command, "--start-no-unused-arguments");
  add_include_paths(&command, request, prefix);
  acs_add_link_overrides(&command, request);
  acs_list_add(&command, "--end-no-unused-arguments");

  acs_list_append(&command, &request->operands);
  return command;
}
