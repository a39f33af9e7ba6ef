/* Registers DWARF frame descriptions, for JIT compilers. */
#include "foreign/engine.h"
#include "foreign/jit_index.h"

#include <dlfcn.h>
#include <unwind.h>

/* Generated code may have any CFI. */
__attribute__((used)) static const char *const needed = &acs_engine;

static bool is_empty(const void *section) {
  struct acs_record first;
  return section == NULL || !acs_open_record(section, ACS_ANYWHERE, &first);
}

static void *remove_frames(const void *key) {
  void *storage = NULL;
  acs_jit_remove(key, &storage);
  return storage;
}

ACS_EXPORT void __register_frame(const void *fde) {
  if (!is_empty(fde))
    acs_jit_add(fde, ACS_JIT_SECTION_OR_FDE, NULL);
}

ACS_EXPORT void __deregister_frame(const void *fde) {
  void *storage = NULL;
  struct acs_record record;
  if (acs_jit_remove(fde, &storage) || is_empty(fde) ||
      (acs_open_record(fde, ACS_ANYWHERE, &record) && record.cie != NULL))
    return;
  /* The section's FDEs may have been registered one by one. */
  for (const uint8_t *at = fde; acs_open_record(at, ACS_ANYWHERE, &record); at = record.end)
    remove_frames(at);
}

/* LLVM's names for the same. */
ACS_EXPORT void __unw_add_dynamic_fde(const void *fde) __attribute__((alias("__register_frame")));
ACS_EXPORT void __unw_add_dynamic_eh_frame_section(const void *section)
    __attribute__((alias("__register_frame")));
ACS_EXPORT void __unw_remove_dynamic_fde(const void *fde)
    __attribute__((alias("__deregister_frame")));
ACS_EXPORT void __unw_remove_dynamic_eh_frame_section(const void *section)
    __attribute__((alias("__deregister_frame")));

/* The rest is libgcc's alone. The caller lends it storage, which we only hand back. */

/* A static program's start-up code registers its own .eh_frame, which is found anyway. */
static bool is_indexed_already(const void *section) {
  struct dl_find_object object;
  if (_dl_find_object((void *)section, &object) != 0 || object.dlfo_eh_frame == NULL)
    return false;
  const uint8_t *header = object.dlfo_eh_frame;
  const uint8_t *at = header + 4;
  return acs_read_encoded(&at, header[1]) == (uint64_t)section;
}

ACS_EXPORT void __register_frame_info(const void *fde, void *ob) {
  if (!is_empty(fde))
    acs_jit_add(fde, is_indexed_already(fde) ? ACS_JIT_NOTHING : ACS_JIT_SECTION, ob);
}

ACS_EXPORT void __register_frame_info_table(const void *fde, void *ob) {
  if (fde != NULL)
    acs_jit_add(fde, ACS_JIT_TABLE, ob);
}

/* No pointer encoding on AArch64 uses the text or data base. */
ACS_EXPORT void __register_frame_info_bases(const void *fde, void *ob, void *tb, void *db) {
  (void)tb;
  (void)db;
  __register_frame_info(fde, ob);
}

ACS_EXPORT void __register_frame_info_table_bases(const void *fde, void *ob, void *tb, void *db) {
  (void)tb;
  (void)db;
  __register_frame_info_table(fde, ob);
}

ACS_EXPORT void __register_frame_table(const void *fde) { __register_frame_info_table(fde, NULL); }

ACS_EXPORT void *__deregister_frame_info(const void *fde) { return remove_frames(fde); }

ACS_EXPORT void *__deregister_frame_info_bases(const void *fde) { return remove_frames(fde); }
