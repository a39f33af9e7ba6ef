#include "additions.h"

#include "acs_config.h"
#include "acs_table.h"
#include "process.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void add_path(struct acs_string_list *command, const char *option, const char *path) {
  acs_list_add_format(command, "%s%s/%s", option, acs_prefix_above(ACS_LINKER_DIR), path);
}

#define ADD_LIBRARY(command, name) add_path(command, "", ACS_LIBRARY_DIR "/" name)
// The names by which a link without a run path needs our libraries. See libraries/Aliases.cmake.
#define ALIAS_DIR ACS_LIBRARY_DIR "/aliases"

// What lld does for the frame table of itself.
static void add_bfd_table_flags(struct acs_string_list *command, const struct acs_link_plan *plan) {
  // Merged, the entries for .text and for .text.startup could no longer be sorted.
  if (plan->output == ACS_OUTPUT_OBJECT) {
    ACS_LIST_ADD(command, "--unique=" ACS_ENTRY_SECTION, "--unique=" ACS_LAYOUT_SECTION);
    return;
  }
  if (acs_is_freestanding(plan))
    return;
  // A use of __start_ or __stop_ would keep every entry, and so all code, from --gc-sections.
  ACS_LIST_ADD(command, "--wrap=__start_" ACS_ENTRY_SECTION, "--wrap=__stop_" ACS_ENTRY_SECTION,
               "--defsym=__wrap___start_" ACS_ENTRY_SECTION "=ADDR(" ACS_ENTRY_SECTION ")",
               "--defsym=__wrap___stop_" ACS_ENTRY_SECTION "=ADDR(" ACS_ENTRY_SECTION
               ")+SIZEOF(" ACS_ENTRY_SECTION ")");
}

static void add_lld_defaults(struct acs_string_list *command, const struct acs_link_plan *plan) {
  // Even without -flto, as lld compiles any bitcode that it meets.
  add_path(command, "--load-pass-plugin=", ACS_PLUGIN);
  // lld reads -mllvm before it loads the plugin, so an option of our own would be unknown. LLVM
  // ignores a name in this list that is no register, and the ThinLTO cache's key includes it.
  if (plan->line->settings.all_bitcode)
    ACS_LIST_ADD(command, "-mllvm", "-reserve-regs-for-regalloc=acs-all-bitcode");
  if (plan->output == ACS_OUTPUT_OBJECT)
    return;
  // GNU ld's defaults, which projects rely on and lld has reversed.
  ACS_LIST_ADD(command, "--undefined-version", "-z", "nostart-stop-gc");
  if (plan->line->settings.clang)
    ACS_LIST_ADD(command, "-z", "noexecstack");
}

static bool needs_shared_runtime(const struct acs_link_plan *plan) {
  return plan->output == ACS_OUTPUT_LIBRARY || !plan->is_static;
}

// GNU ld reads this variable only if it is given no -rpath.
static const char *run_path_from_environment(const struct acs_link_plan *plan) {
  const char *path = getenv("LD_RUN_PATH");
  return plan->bfd && !plan->line->has_run_path && path && *path ? path : NULL;
}

static void add_run_path(struct acs_string_list *command, const struct acs_link_plan *plan) {
  if (plan->line->settings.sysroot)
    add_path(command, "-rpath-link=", ACS_SYSROOT_LIBRARY_DIR);
  add_path(command, "-rpath-link=", ACS_LIBRARY_DIR);
  if (plan->line->settings.no_run_path)
    return;
  add_path(command, "-rpath=", ACS_LIBRARY_DIR);
  acs_list_add(command, "-rpath=" ACS_DEPLOY_DIR);
  if (run_path_from_environment(plan))
    acs_list_add_format(command, "-rpath=%s", run_path_from_environment(plan));
}

// Asks for the parts of libacs-module.a, which each program and shared library carries itself.
static void add_module_requests(struct acs_string_list *command, const struct acs_link_plan *plan) {
  const struct acs_link_settings *settings = &plan->line->settings;
  ACS_LIST_ADD(command, "-u", "__acs_module");
  if (settings->strict)
    ACS_LIST_ADD(command, "-u", "__acs_policy_strict");
  if (settings->signals)
    ACS_LIST_ADD(command, "-u", "__acs_policy_signals");
  if (plan->output == ACS_OUTPUT_LIBRARY) {
    // A library changes the rule for its own jumps only.
    if (settings->bound_longjmp)
      ACS_LIST_ADD(command, "--wrap=longjmp", "--wrap=_longjmp", "--wrap=siglongjmp",
                   "--wrap=__longjmp_chk", "-u", "__acs_bound_wrappers");
    return;
  }
  acs_list_add(command, plan->line->wraps_start_main ? "--wrap=main" : "--wrap=__libc_start_main");
  if (settings->bound_longjmp)
    ACS_LIST_ADD(command, "-u", "__acs_policy_bound_longjmp");
  if (settings->abort_handler)
    ACS_LIST_ADD(command, "-u", "__acs_policy_abort_handler");
  if (settings->report_only)
    ACS_LIST_ADD(command, "-u", "__acs_policy_report_only");
  if (settings->sysroot)
    ACS_LIST_ADD(command, "-u", "__acs_policy_sysroot");
  if (settings->fallback)
    ACS_LIST_ADD(command, "-u", "__acs_policy_fallback");
  if (settings->fallback && plan->is_static)
    acs_list_add(command, "--entry=__acs_fallback_entry");
}

// These precede the user's arguments, which may therefore change them.
static void add_defaults(struct acs_string_list *command, const struct acs_link_plan *plan) {
  if (plan->bfd)
    add_bfd_table_flags(command, plan);
  else
    add_lld_defaults(command, plan);
  if (plan->output == ACS_OUTPUT_OBJECT || acs_is_freestanding(plan))
    return;
  if (needs_shared_runtime(plan))
    add_run_path(command, plan);
  add_module_requests(command, plan);
  // First, so that its constructor is the first of its priority. But its wrappers must not get
  // ahead of the user's own.
  const struct acs_link_line *line = plan->line;
  if (!line->wraps_start_main && !line->wraps_main && !line->wraps_longjmp)
    ADD_LIBRARY(command, "libacs-module.a");
}

static void add_static_runtime(struct acs_string_list *command, const struct acs_link_plan *plan) {
  const struct acs_link_settings *settings = &plan->line->settings;
  acs_list_add(command, "--whole-archive");
  if (settings->sysroot)
    ADD_LIBRARY(command, "libunwind-acs-core.a");
  else
    ADD_LIBRARY(command, "libunwind-acs.a");
  if (settings->signals)
    ADD_LIBRARY(command, "libacs-signals.a");
}

static void add_shared_runtime(struct acs_string_list *command, const struct acs_link_plan *plan) {
  const bool is_library = plan->output == ACS_OUTPUT_LIBRARY;
  const bool by_alias = plan->line->settings.no_run_path;
  ACS_LIST_ADD(command, "-Bdynamic", "--no-as-needed", "--whole-archive");
  // An unprotected program may load modules with LLVM's own libc++ too. They need this name.
  if (is_library && plan->has_shared_libcxx)
    add_path(command, "",
             by_alias ? ALIAS_DIR "/acs-unwind.so" : ACS_LIBRARY_DIR "/libunwind.so.1");
  // In an unprotected program that has GCC's libgcc_s, that stays the one unwinder.
  if (is_library)
    ADD_LIBRARY(command, "libgcc_s.so.1");
  ADD_LIBRARY(command, "libunwind-acs.so.1");
  // In a protected program, ours is the libgcc_s, whatever is preloaded.
  if (!is_library)
    add_path(command, "",
             by_alias ? ALIAS_DIR "/acs-gcc_s.so" : ACS_LIBRARY_DIR "/libacs-gcc_s.so");
  // A program gets sigaction from the runtime. A library needs its own, since its dependencies may
  // come after libc.
  if (plan->line->settings.signals && is_library)
    ADD_LIBRARY(command, "libacs-signals.a");
  else if (plan->line->settings.signals)
    ADD_LIBRARY(command, "libacs-signals.so.1");
}

static void add_runtime(struct acs_string_list *command, const struct acs_link_plan *plan) {
  if (plan->output == ACS_OUTPUT_OBJECT)
    return;
  ACS_LIST_ADD(command, "--push-state", "--no-whole-archive");
  if (acs_is_freestanding(plan)) {
    ADD_LIBRARY(command, "libacs-freestanding.a");
  } else {
    ADD_LIBRARY(command, "libacs-module.a");
    (needs_shared_runtime(plan) ? add_shared_runtime : add_static_runtime)(command, plan);
    acs_list_add(command, "--no-whole-archive");
  }
  // On the sysroot, LLVM's engine, which is uninstrumented, is linked only if the inputs call for
  // it.
  if (!needs_shared_runtime(plan) && (plan->line->settings.sysroot || !plan->has_libc))
    ADD_LIBRARY(command, "libunwind-acs.a");
  acs_list_add(command, "--pop-state");
}

// These follow the user's arguments, so that they win.
static void add_overrides(struct acs_string_list *command, const struct acs_link_plan *plan) {
  const struct acs_link_line *line = plan->line;
  if (plan->output == ACS_OUTPUT_OBJECT)
    return;
  // A writable GOT would let a write redirect calls to the unwinder.
  ACS_LIST_ADD(command, "-z", "now", "-z", "relro", "--eh-frame-hdr");
  if (line->common_page_size < acs_relro_page_size(line)) {
    acs_list_add(command, "-z");
    acs_list_add_format(command, "common-page-size=%" PRIu64, acs_relro_page_size(line));
  }
  // DT_RUNPATH would keep a library from finding its own dependencies by the program's DT_RPATH.
  if (plan->output == ACS_OUTPUT_LIBRARY && !line->settings.no_run_path && !line->has_run_path &&
      !run_path_from_environment(plan))
    acs_list_add(command, "--disable-new-dtags");
  // GNU ld searches an archive where it stands, and the user may name crt1.o after the C library.
  if (plan->bfd && plan->output == ACS_OUTPUT_PROGRAM && !acs_is_freestanding(plan)) {
    acs_list_add(command, "--no-whole-archive");
    ADD_LIBRARY(command, "libacs-module.a");
  }
}

// -lgcc_eh finds our empty archive. The unwinder is linked by then, so the compiler's own gives
// only what else it has, such as emulated TLS.
static void add_rest_of_libgcc_eh(struct acs_string_list *command, const struct acs_link_plan *plan,
                                  const struct acs_link_item *item) {
  if (plan->output == ACS_OUTPUT_OBJECT || strcmp(acs_item_file_name(item), "libgcc_eh") != 0)
    return;
  const char *stock = acs_stock_libgcc_eh(plan->line);
  if (stock)
    ACS_LIST_ADD(command, "--push-state", "--no-whole-archive", stock, "--pop-state");
}

void acs_add_protected_link(struct acs_string_list *command, const struct acs_link_plan *plan) {
  const struct acs_link_line *line = plan->line;
  const struct acs_link_item *item = line->items;
  add_defaults(command, plan);
  for (size_t i = 0; i <= line->words.count; i++) {
    if (item < line->items + line->item_count && item->end == i)
      add_rest_of_libgcc_eh(command, plan, item++);
    if (i == plan->folder_at && line->settings.no_run_path)
      add_path(command, "-L", ALIAS_DIR);
    if (i == plan->folder_at)
      add_path(command, "-L", ACS_LIBRARY_DIR);
    if (i == plan->runtime_at)
      add_runtime(command, plan);
    if (i < line->words.count)
      acs_list_add(command, line->words.items[i]);
  }
  add_overrides(command, plan);
}

void acs_add_plain_link(struct acs_string_list *command, const struct acs_link_plan *plan) {
  if (plan->bfd && plan->output == ACS_OUTPUT_OBJECT)
    add_bfd_table_flags(command, plan);
  acs_list_append(command, &plan->line->words);
}
