// Loads a process on paper, as glibc's dynamic linker would: breadth first, and with each name
// settled by the first library that has it.
#include "gate/needed.h"

#include "acs_config.h"
#include "base/failure.h"
#include "elf/needs.h"
#include "gate/library_path.h"
#include "gate/path.h"
#include "process.h"

#include <stdlib.h>
#include <string.h>

struct module {
  char *name;            // for the report
  const char *asked_for; // the name that it was needed by, or null
  size_t loader;         // the module that needed it first
  struct acs_library_folder origin;
  struct acs_needs needs;
};

struct search {
  acs_targets *targets;
  const char *root;
  acs_library_path system_paths[2]; // the second is for a program linked with -facs-sysroot
  struct acs_file_set listed;
  struct acs_file_set loaded;       // in any process so far
  ACS_ARRAY(struct module) modules; // of the process in hand
};

static bool is_system_library(const struct acs_needs *needs) {
  static const char *const names[] = {
      "ld-linux-aarch64.so.1", "libc.so.6",  "libm.so.6",    "libmvec.so.1", "libdl.so.2",
      "libpthread.so.0",       "librt.so.1", "libutil.so.1", "libanl.so.1",  "libresolv.so.2",
      "libstdc++.so.6"};
  for (size_t i = 0; i < sizeof names / sizeof *names && needs->soname && !needs->has_table; i++)
    if (strcmp(needs->soname, names[i]) == 0)
      return true;
  return false;
}

static bool is_loaded(const struct search *search, const char *name) {
  for (size_t i = 0; i < search->modules.count; i++) {
    const struct module *module = &search->modules.items[i];
    if ((module->asked_for && strcmp(module->asked_for, name) == 0) ||
        (module->needs.soname && strcmp(module->needs.soname, name) == 0))
      return true;
  }
  return false;
}

// A file for another machine is passed over, as it is by the dynamic linker.
static bool try_folder(struct search *search, size_t loader, struct acs_library_folder folder,
                       const char *name) {
  char *within = acs_join_paths(folder.path, name);
  char *resolved = acs_resolve_in(folder.root, within);
  char *path = resolved ? acs_join_paths(folder.root, resolved) : NULL;
  struct acs_needs needs;
  const bool is_found = path && acs_read_needs(path, &needs);
  if (is_found) {
    // It goes by the name that was asked for, which may be a link's.
    char *real_folder = acs_resolve_in(folder.root, folder.path);
    char *our_folder = acs_join_paths(folder.root, real_folder ? real_folder : folder.path);
    char *shown = acs_join_paths(our_folder, name);
    ACS_APPEND(search->modules, shown, name, loader, {folder.root, acs_folder_of(within)}, needs);
    acs_is_new_file(&search->loaded, path);
    if (acs_is_new_file(&search->listed, path))
      acs_add_target(search->targets,
                     is_system_library(&needs) ? ACS_TARGET_SYSTEM_LIBRARY : ACS_TARGET_NEEDED,
                     shown, path);
    free(real_folder);
    free(our_folder);
  }
  free(within);
  free(resolved);
  free(path);
  return is_found;
}

static bool try_folders(struct search *search, size_t loader, const acs_library_path *folders,
                        const char *name) {
  for (size_t i = 0; i < folders->count; i++)
    if (try_folder(search, loader, folders->items[i], name))
      return true;
  return false;
}

// A DT_RPATH is handed down to the libraries that a module loads, and a DT_RUNPATH is not.
static acs_library_path own_path_of(const struct search *search, size_t index) {
  acs_library_path folders = {0};
  const struct module *module = &search->modules.items[index];
  acs_add_run_path(&folders, search->root, module->needs.runpath, module->origin);
  for (bool inherits = !module->needs.runpath; inherits;
       module = &search->modules.items[module->loader]) {
    acs_add_run_path(&folders, search->root, module->needs.rpath, module->origin);
    inherits = module != search->modules.items;
  }
  return folders;
}

static void load(struct search *search, size_t loader, const char *name) {
  if (is_loaded(search, name))
    return;
  const struct module *modules = search->modules.items;
  const acs_library_path *system_path = &search->system_paths[modules[0].needs.needs_sysroot];
  acs_library_path folders = {0};
  const char *slash = strrchr(name, '/');
  if (slash) {
    char *folder = acs_folder_of(name);
    acs_add_run_path(&folders, search->root, folder, modules[loader].origin);
    free(folder);
  } else {
    folders = own_path_of(search, loader);
  }
  // On another machine, acs-run finds the interpreter among the system's libraries.
  const bool searches_system = !slash || name == modules[0].needs.interpreter;
  const char *file = slash ? slash + 1 : name;
  if (!try_folders(search, loader, &folders, file) &&
      !(searches_system && try_folders(search, loader, system_path, file))) {
    struct acs_error error;
    acs_fail(&error, "cannot be found, and %.1000s needs it", search->modules.items[loader].name);
    acs_add_target(search->targets, ACS_TARGET_FAILURE, name, error.message);
    ACS_APPEND(search->modules, .asked_for = name);
  }
  acs_library_path_free(&folders);
}

// For the first module, $ORIGIN is where its links lead. It may lie outside the root.
static struct acs_library_folder origin_of(const struct search *search, const char *path) {
  char *real = realpath(path, NULL);
  char *within = acs_path_within(search->root, real ? real : path);
  const struct acs_library_folder origin = {within ? search->root : "/",
                                            acs_folder_of(within ? within
                                                          : real ? real
                                                                 : path)};
  free(within);
  free(real);
  return origin;
}

static void load_process(struct search *search, struct acs_target first, struct acs_needs needs) {
  ACS_APPEND(search->modules, acs_checked(strdup(first.name)), NULL, 0,
             origin_of(search, first.detail), needs);
  if (needs.is_program && needs.interpreter)
    load(search, 0, needs.interpreter);
  for (size_t i = 0; i < search->modules.count; i++)
    for (size_t k = 0; k < search->modules.items[i].needs.libraries.count; k++)
      load(search, i, search->modules.items[i].needs.libraries.items[k]);
  for (size_t i = 0; i < search->modules.count; i++) {
    free(search->modules.items[i].name);
    free(search->modules.items[i].origin.path);
    acs_needs_free(&search->modules.items[i].needs);
  }
  search->modules.count = 0;
}

static bool is_file(const struct acs_target *target) {
  return target->kind == ACS_TARGET_NAMED || target->kind == ACS_TARGET_FOUND;
}

// A library that some program loads may rely on that program to find what it needs.
static void load_processes(struct search *search, size_t count, bool programs) {
  for (size_t i = 0; i < count; i++) {
    const struct acs_target target = search->targets->items[i];
    struct acs_needs needs;
    if (!is_file(&target) || !acs_read_needs(target.detail, &needs))
      continue;
    if (needs.is_program == programs && acs_is_new_file(&search->loaded, target.detail))
      load_process(search, target, needs);
    else
      acs_needs_free(&needs);
  }
}

void acs_add_needed(acs_targets *targets, const char *root) {
  struct search search = {.targets = targets, .root = root ? root : "/"};
  char *sysroot = acs_join_paths(acs_prefix(), ACS_SYSROOT_DIR);
  for (unsigned is_protected = 0; is_protected < 2; is_protected++) {
    if (!root && (is_protected || !ACS_NATIVE))
      acs_add_system_path(&search.system_paths[is_protected],
                          is_protected ? sysroot : ACS_QEMU_SYSROOT);
    acs_add_system_path(&search.system_paths[is_protected], search.root);
  }
  const size_t count = targets->count;
  for (size_t i = 0; i < count; i++)
    if (is_file(&targets->items[i]))
      acs_is_new_file(&search.listed, targets->items[i].detail);
  load_processes(&search, count, true);
  load_processes(&search, count, false);

  acs_library_path_free(&search.system_paths[0]);
  acs_library_path_free(&search.system_paths[1]);
  acs_file_set_free(&search.listed);
  acs_file_set_free(&search.loaded);
  free(search.modules.items);
  free(sysroot);
}
