/* Keeps a program that was linked with -facs-sysroot from running on the system's own libraries. */
#include "base/violation.h"
#include "table/notes.h"

static bool has_file_name(const char *path, const char *name) {
  const char *file = path;
  for (; *path != '\0'; ++path)
    if (*path == '/')
      file = path + 1;
  for (; *file == *name; ++file, ++name)
    if (*file == '\0')
      return true;
  return false;
}

static int require_table(struct dl_phdr_info *object, size_t size, void *unused) {
  (void)size;
  (void)unused;
  static const char names[][24] = {"libc.so.6", "libm.so.6", "libstdc++.so.6",
                                   "ld-linux-aarch64.so.1"};
  struct acs_noted_table table;
  for (size_t index = 0; index < sizeof names / sizeof *names; ++index)
    if (has_file_name(object->dlpi_name, names[index]) && !acs_find_table(object, &table))
      acs_unusable_module(object->dlpi_name,
                          "it is not protected, and the program was linked with -facs-sysroot; "
                          "run it with the sysroot's loader and libraries");
  return 0;
}

ACS_EXPORT void __acs_require_sysroot(void);
void __acs_require_sysroot(void) { dl_iterate_phdr(require_table, NULL); }
