#include "command.h"

#include "acs_config.h"

#include <string.h>

// -Wl would split a path at its commas.
static void add_linker_path(struct acs_string_list *command, const char *option, const char *prefix,
                            const char *path) {
  acs_list_add(command, "-Xlinker");
  acs_list_add_format(command, "%s%s/%s", option, prefix, path);
}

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

// This precedes the user's inputs, and so libc, whose setjmp family the unwinder replaces.
static void add_unwinder(struct acs_string_list *command, const struct acs_request *request,
                         const char *prefix) {
  if (request->is_static) {
    acs_list_add(command, "-Wl,--push-state,--whole-archive");
    add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libunwind-acs.a");
  } else {
    add_linker_path(command, "-rpath=", prefix, ACS_LIBRARY_DIR);
    ACS_LIST_ADD(command, "-Wl,-rpath=" ACS_DEPLOY_DIR, "-Wl,--push-state,--no-as-needed");
    // In an unprotected program that has GCC's libgcc_s, that stays the one unwinder.
    if (request->shared)
      add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libgcc_s.so.1");
    add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libunwind-acs.so.1");
    // In a protected program, ours is the libgcc_s, whatever is preloaded.
    if (!request->shared)
      add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libacs-gcc_s.so");
  }
  acs_list_add(command, "-Wl,--pop-state");
}

// A dynamic program gets sigaction from a library: its own copy could be hidden from other
// libraries by a version script or --exclude-libs. A library's dependency would come after libc.
static void add_signal_binding(struct acs_string_list *command, const struct acs_request *request,
                               const char *prefix) {
  acs_list_add(command, "-Wl,--push-state,--whole-archive,--no-as-needed");
  add_linker_path(command, "", prefix,
                  request->is_static || request->shared ? ACS_LIBRARY_DIR "/libacs-signals.a"
                                                        : ACS_LIBRARY_DIR "/libacs-signals.so.1");
  acs_list_add(command, "-Wl,--pop-state");
}

// The code that each program and shared library carries itself.
static void add_module_support(struct acs_string_list *command, const struct acs_request *request,
                               const char *prefix) {
  acs_list_add(command, "-Wl,-u,__acs_module");
  if (!request->shared)
    acs_list_add(command, "-Wl,--wrap=__libc_start_main");
  if (request->strict)
    acs_list_add(command, "-Wl,-u,__acs_policy_strict");
  if (request->bound_longjmp && !request->shared)
    acs_list_add(command, "-Wl,-u,__acs_policy_bound_longjmp");
  // A library changes the rule for its own jumps only.
  if (request->bound_longjmp && request->shared)
    ACS_LIST_ADD(command, "-Wl,--wrap=longjmp,--wrap=_longjmp,--wrap=siglongjmp",
                 "-Wl,--wrap=__longjmp_chk,-u,__wrap_longjmp");
  if (request->signals)
    acs_list_add(command, "-Wl,-u,__acs_policy_signals");
  add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libacs-module.a");
}

static void add_link_defaults(struct acs_string_list *command, const struct acs_request *request,
                              const char *prefix) {
  ACS_LIST_ADD(command, "-fuse-ld=lld", "--unwindlib=none");
  acs_list_add_format(command, "-L%s/" ACS_LIBRARY_DIR, prefix);
  if (!request->links)
    return;
  // Even without -flto, as lld compiles any bitcode that it meets.
  if (!request->bfd)
    add_linker_path(command, "--load-pass-plugin=", prefix, ACS_PLUGIN);
  if (request->relocatable)
    return;
  acs_list_add(command, "-Wl,-z,noexecstack");
  // GNU ld's defaults, which projects rely on and lld has reversed.
  acs_list_add(command, "-Wl,--undefined-version,-z,nostart-stop-gc");
  add_unwinder(command, request, prefix);
  if (request->signals)
    add_signal_binding(command, request, prefix);
  add_module_support(command, request, prefix);
}

struct acs_string_list acs_compose_command(const struct acs_request *request, bool cxx,
                                           const char *prefix) {
  struct acs_string_list command = {0};
  acs_list_add(&command, ACS_CLANG);
  if (cxx)
    acs_list_add(&command, "--driver-mode=g++");

  acs_list_add(&command, "--start-no-unused-arguments");
  add_compile_defaults(&command, request, prefix);
  add_link_defaults(&command, request, prefix);
  acs_list_add(&command, "--end-no-unused-arguments");

  acs_list_append(&command, &request->arguments);

  acs_list_add(&command, "--start-no-unused-arguments");
  add_include_paths(&command, request, prefix);
  // Last, so that they win: a writable GOT would let a write redirect calls to the unwinder.
  if (request->links && !request->relocatable)
    acs_list_add(&command, "-Wl,-z,now,-z,relro,--eh-frame-hdr");
  acs_list_add(&command, "--end-no-unused-arguments");

  acs_list_append(&command, &request->operands);
  return command;
}
