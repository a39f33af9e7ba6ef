#include "link_flags.h"

#include "acs_config.h"
#include "acs_table.h"
#include "sysroot.h"

// -Wl would split a path at its commas.
static void add_linker_path(struct acs_string_list *command, const char *option, const char *prefix,
                            const char *path) {
  acs_list_add(command, "-Xlinker");
  acs_list_add_format(command, "%s%s/%s", option, prefix, path);
}

// This precedes the user's inputs, and so libc, whose setjmp family the unwinder replaces.
static void add_unwinder(struct acs_string_list *command, const struct acs_request *request,
                         const char *prefix) {
  if (request->is_static) {
    acs_list_add(command, "-Wl,--push-state,--whole-archive");
    add_linker_path(command, "", prefix,
                    request->sysroot ? ACS_LIBRARY_DIR "/libunwind-acs-core.a"
                                     : ACS_LIBRARY_DIR "/libunwind-acs.a");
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
  if (request->sysroot && !request->shared)
    acs_list_add(command, "-Wl,-u,__acs_policy_sysroot");
  add_linker_path(command, "", prefix, ACS_LIBRARY_DIR "/libacs-module.a");
}

// What lld does for the frame table of itself.
static void add_bfd_table_flags(struct acs_string_list *command,
                                const struct acs_request *request) {
  // Merged, the entries for .text and for .text.startup could no longer be sorted.
  if (request->relocatable) {
    acs_list_add(command, "-Wl,--unique=" ACS_ENTRY_SECTION ",--unique=" ACS_LAYOUT_SECTION);
    return;
  }
  // A use of __start_ or __stop_ would keep every entry, and so all code, from --gc-sections.
  ACS_LIST_ADD(command, "-Wl,--wrap=__start_" ACS_ENTRY_SECTION ",--wrap=__stop_" ACS_ENTRY_SECTION,
               "-Wl,--defsym=__wrap___start_" ACS_ENTRY_SECTION "=ADDR(" ACS_ENTRY_SECTION ")",
               "-Wl,--defsym=__wrap___stop_" ACS_ENTRY_SECTION "=ADDR(" ACS_ENTRY_SECTION
               ")+SIZEOF(" ACS_ENTRY_SECTION ")");
}

// Its libraries have the ABI of the system's, so the system's headers serve.
static void add_sysroot(struct acs_string_list *command, const char *prefix) {
  const char *libraries = acs_sysroot_libraries(prefix);
  acs_list_add_format(command, "-B%s/", libraries);
  acs_list_add_format(command, "-L%s", libraries);
}

void acs_add_link_defaults(struct acs_string_list *command, const struct acs_request *request,
                           const char *prefix) {
  if (request->sysroot)
    add_sysroot(command, prefix);
  acs_list_add_format(command, "-L%s/" ACS_LIBRARY_DIR, prefix);
  if (!request->links)
    return;
  if (request->bfd)
    add_bfd_table_flags(command, request);
  else // Even without -flto, as lld compiles any bitcode that it meets.
    add_linker_path(command, "--load-pass-plugin=", prefix, ACS_PLUGIN);
  if (request->relocatable)
    return;
  // GCC's nested functions run code on the stack, and their objects ask GNU ld for that.
  if (request->compiler != ACS_COMPILER_GCC)
    acs_list_add(command, "-Wl,-z,noexecstack");
  // GNU ld's defaults, which projects rely on and lld has reversed.
  acs_list_add(command, "-Wl,--undefined-version,-z,nostart-stop-gc");
  if (request->sysroot)
    add_linker_path(command, "-rpath-link=", prefix, ACS_SYSROOT_LIBRARY_DIR);
  add_unwinder(command, request, prefix);
  if (request->signals)
    add_signal_binding(command, request, prefix);
  add_module_support(command, request, prefix);
}

void acs_add_link_overrides(struct acs_string_list *command, const struct acs_request *request) {
  if (!request->links || request->relocatable)
    return;
  // A writable GOT would let a write redirect calls to the unwinder.
  acs_list_add(command, "-Wl,-z,now,-z,relro,--eh-frame-hdr");
  // The loader protects whole pages only, and a kernel's may be as large as this.
  acs_list_add(command, "-Wl,-z,common-page-size=65536");
  // GNU ld searches an archive where it stands, and the user's inputs may include crt1.o.
  if (request->bfd && !request->shared)
    acs_list_add(command, "-l:libacs-module.a");
  // LLVM's engine is uninstrumented, and is linked only if the user's inputs call for it.
  if (request->sysroot && request->is_static)
    acs_list_add(command, "-l:libunwind-acs.a");
}
