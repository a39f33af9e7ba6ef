#include "plan.h"

#include "acs_config.h"
#include "exports.h"
#include "text.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

const char *acs_item_file_name(const struct acs_link_item *item) {
  static char name[PATH_MAX];
  if (item->kind == ACS_ITEM_FOLDER)
    return "";
  if (item->kind == ACS_ITEM_FILE)
    return basename(item->name);
  if (item->name[0] == ':')
    return basename(item->name + 1);
  snprintf(name, sizeof name, "lib%s", item->name);
  return name;
}

// The path of the file if `folder` is a -L and has it, or else null. The next call overwrites it.
static const char *file_in(const struct acs_link_item *folder, const char *name,
                           const char *suffix) {
  static char path[PATH_MAX];
  if (folder->kind != ACS_ITEM_FOLDER)
    return NULL;
  const int length = snprintf(path, sizeof path, "%s/%s%s", folder->name, name, suffix);
  return length < (int)sizeof path && access(path, F_OK) == 0 ? path : NULL;
}

// The shared library that a dynamic link takes for `item`, if it may be one.
static const char *shared_library_of(const struct acs_link_line *line,
                                     const struct acs_link_item *item) {
  if (item->kind == ACS_ITEM_FILE)
    return ACS_MATCHES(item->name, "*.o", "*.a") ? NULL : item->name;
  if (item->kind == ACS_ITEM_FOLDER || item->only_archives)
    return NULL;
  const bool is_exact = item->name[0] == ':';
  const char *name = is_exact ? item->name + 1 : acs_item_file_name(item);
  for (size_t i = 0; i < line->item_count; i++) {
    const char *path = file_in(&line->items[i], name, is_exact ? "" : ".so");
    if (path || file_in(&line->items[i], name, ".a"))
      return path;
  }
  return NULL;
}

static bool is_libc(const struct acs_link_item *item) {
  return ACS_IS_ONE_OF(acs_item_file_name(item), "libc", "libc.a", "libc.so", "libc.so.6");
}

// Any library may carry an unwinder, and the first in the link would be the process's. The
// sanitizers, which must come first, wrap _Unwind_RaiseException but not _Unwind_Resume.
static bool must_follow_runtime(const struct acs_link_plan *plan,
                                const struct acs_link_item *item) {
  const char *name = acs_item_file_name(item);
  if (is_libc(item) || ACS_MATCHES(name, "libgcc_s", "libgcc_s.so*", "libgcc_eh", "libgcc_eh.a",
                                   "libunwind", "libunwind.a", "libunwind.so*", "libunwind-acs*"))
    return true;
  // The static runtime needs libgcc, and GNU ld does not look back.
  if (plan->is_static)
    return ACS_MATCHES(name, "libgcc", "libgcc.a", "libclang_rt.builtins*");
  const char *library = shared_library_of(plan->line, item);
  return library && acs_library_exports(library, "_Unwind_Resume");
}

static bool is_ours(const struct acs_link_item *folder) {
  return ACS_MATCHES(folder->name, "*/" ACS_LIBRARY_DIR "*", "*/" ACS_SYSROOT_DIR "/*");
}

static bool is_system_folder(const struct acs_link_item *item) {
  return !is_ours(item) && (file_in(item, "libgcc", ".a") || file_in(item, "libc", ".so"));
}

const char *acs_stock_libgcc_eh(const struct acs_link_line *line) {
  const char *path = NULL;
  for (size_t i = 0; i < line->item_count && !path; i++)
    path = is_ours(&line->items[i]) ? NULL : file_in(&line->items[i], "libgcc_eh", ".a");
  return path;
}

// A link is static if it takes the C library from an archive. Without one, it is static if it
// begins so.
static void find_libc(struct acs_link_plan *plan) {
  const struct acs_link_line *line = plan->line;
  bool is_first = true;
  for (size_t i = 0; i < line->item_count && !plan->has_libc; i++) {
    const struct acs_link_item *item = &line->items[i];
    if (item->kind == ACS_ITEM_FOLDER)
      continue;
    plan->has_libc = is_libc(item);
    if (plan->has_libc || is_first)
      plan->is_static = item->only_archives || strcmp(acs_item_file_name(item), "libc.a") == 0;
    is_first = false;
  }
}

struct acs_link_plan acs_plan_link(const struct acs_link_line *line, bool bfd) {
  const size_t end = line->words.count;
  struct acs_link_plan plan = {.line = line, .bfd = bfd, .runtime_at = end, .folder_at = end};
  if (line->relocatable)
    plan.output = ACS_OUTPUT_OBJECT;
  else if (line->shared && !(bfd && line->program_after_shared))
    plan.output = ACS_OUTPUT_LIBRARY;
  find_libc(&plan);
  for (size_t i = 0; i < line->item_count; i++) {
    const struct acs_link_item *item = &line->items[i];
    if (plan.runtime_at == end && must_follow_runtime(&plan, item))
      plan.runtime_at = item->index;
    if (plan.folder_at == end && is_system_folder(item))
      plan.folder_at = item->index;
    plan.has_shared_libcxx |=
        !item->only_archives &&
        ACS_MATCHES(acs_item_file_name(item), "libc++", "libc++.so*", "libc++abi", "libc++abi.so*");
  }
  return plan;
}
