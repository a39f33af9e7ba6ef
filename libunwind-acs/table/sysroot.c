/* Keeps a program that was linked with -facs-sysroot from running on the system's own libraries. */
#include "table/notes.h"
#include "table/segments.h"
#include "table/symbols.h"

static int require_table(struct dl_phdr_info *object, size_t size, void *unused) {
  (void)size;
  (void)unused;
  static const char names[][24] = {"libc.so.6", "libm.so.6", "libstdc++.so.6",
                                   "ld-linux-aarch64.so.1"};
  struct acs_noted_table table;
  struct acs_symbols symbols;
  acs_read_symbols(object->dlpi_addr, acs_dynamic_of(object), &symbols);
  for (size_t index = 0; index < sizeof names / sizeof *names; ++index)
    if (acs_is_same_name(symbols.soname, names[index]) && !acs_find_table(object, &table))
      acs_refuse_object(object,
                        "it is not protected, and the program was linked with -facs-sysroot; "
                        "run it with the sysroot's loader and libraries");
  return 0;
}

ACS_EXPORT void __acs_require_sysroot(void);
void __acs_require_sysroot(void) { dl_iterate_phdr(require_table, NULL); }
