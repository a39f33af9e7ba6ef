#include "command.h"

#include "acs_config.h"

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
  if (request->link.bound_longjmp)
    add_plugin_option(command, "longjmp", "bound");
  if (strcmp(request->mode, "none") != 0)
    acs_list_add(command, "-D__ACS__=1");
  acs_list_add(command, request->link.libstdcxx ? "-stdlib=libstdc++" : "-stdlib=libc++");
}

// By way of -Xclang, ours come after the user's -isystem folders.
static void add_include_paths(struct acs_string_list *command, const struct acs_request *request,
                              const char *prefix) {
  if (request->no_standard_includes)
    return;
  acs_list_add(command, "-Xclang");
  acs_list_add_format(command, "-isystem%s/" ACS_INCLUDE_DIR, prefix);
  if (!request->link.libstdcxx && !request->own_cxx_headers)
    acs_list_add_format(command, "-stdlib++-isystem%s/" ACS_INCLUDE_DIR "/c++/v1", prefix);
}

struct acs_string_list acs_clang_command(const struct acs_request *request, const char *prefix) {
  struct acs_string_list command = {0};
  acs_list_add(&command, ACS_CLANG);
  if (request->cxx)
    acs_list_add(&command, "--driver-mode=g++");

  acs_list_add(&command, "--start-no-unused-arguments");
  add_compile_defaults(&command, request, prefix);
  add_include_paths(&command, request, prefix);
  const char *linker = request->bfd ? "bfd" : "lld";
  acs_list_add_format(&command, "-fuse-ld=%s", linker);
  acs_list_add_format(&command, "--ld-path=%s/" ACS_LINKER_DIR "/ld.%s", prefix, linker);
  acs_add_link_flags(&command, request, prefix);
  acs_list_add(&command, "--end-no-unused-arguments");

  acs_list_append(&command, &request->arguments);
  return command;
}
