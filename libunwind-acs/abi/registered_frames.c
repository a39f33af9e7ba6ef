/* Looks up and registers DWARF frame descriptions, for JIT compilers and symbolizers. */
#include "foreign/engine.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <unwind.h>

ACS_EXPORT const void *_Unwind_Find_FDE(const void *pc, struct dwarf_eh_bases *bases) {
  unw_proc_info_t info;
  if (!acs_engine_describe_address((uint64_t)pc, &info))
    return NULL;
  *bases = (struct dwarf_eh_bases){.func = info.start_ip};
  return (const void *)info.unwind_info;
}

/* libgcc takes a return address here, and LLVM any address in the function. They differ only at a
 * function's first instruction, which is far more often meant as that function's. */
ACS_EXPORT void *_Unwind_FindEnclosingFunction(void *pc) {
  unw_proc_info_t info;
  if (acs_engine_describe_address((uint64_t)pc, &info) ||
      acs_engine_describe_address((uint64_t)pc - 1, &info))
    return (void *)info.start_ip;
  return NULL;
}

/* The start of a CIE or an FDE. */
struct __attribute__((packed)) record {
  uint32_t length;
  uint32_t cie_distance; /* 0 in a CIE */
};

typedef void fde_action(unw_word_t fde);

static void for_each_fde(const struct record *record, fde_action *action) {
  for (; record->length != 0; record = (const void *)((const char *)record + 4 + record->length))
    if (record->cie_distance != 0)
      action((unw_word_t)record);
}

/* libgcc's callers pass a whole .eh_frame, which starts with a CIE. LLVM's pass one FDE. */
static void for_section_or_fde(const struct record *record, fde_action *action) {
  if (record == NULL || record->length == 0)
    return;
  if (record->cie_distance != 0)
    action((unw_word_t)record);
  else
    for_each_fde(record, action);
}

ACS_EXPORT void __register_frame(const void *fde) {
  for_section_or_fde(fde, __unw_add_dynamic_fde);
}

/* The rest is libgcc's alone: the caller lends six words, to be handed back on deregistration. */
struct registration {
  const void *begin;
  bool is_table; /* a null-terminated array of sections */
  struct registration *next;
};

static struct registration *registrations;

/* A static program's start-up code registers its own .eh_frame, which the engine finds anyway. */
static bool is_indexed_already(const struct record *section) {
  struct dl_find_object object;
  if (_dl_find_object((void *)section, &object) != 0 || object.dlfo_eh_frame == NULL)
    return false;
  const uint8_t *header = object.dlfo_eh_frame;
  const uint8_t *at = header + 4;
  return acs_read_encoded(&at, header[1]) == (uint64_t)section;
}

static void for_registration(const struct registration *registration, fde_action *action) {
  if (registration->is_table)
    for (const void *const *section = registration->begin; *section != NULL; ++section)
      for_section_or_fde(*section, action);
  else if (!is_indexed_already(registration->begin))
    for_each_fde(registration->begin, action);
}

static void add_registration(const void *begin, bool is_table, struct registration *storage) {
  if (begin == NULL || (!is_table && ((const struct record *)begin)->length == 0))
    return;
  *storage = (struct registration){begin, is_table, NULL};
  for_registration(storage, __unw_add_dynamic_fde);
  acs_engine_write_lock(NULL);
  storage->next = registrations;
  registrations = storage;
  acs_engine_unlock(NULL);
}

static struct registration *remove_registration(const void *begin) {
  acs_engine_write_lock(NULL);
  struct registration **link = &registrations;
  while (*link != NULL && (*link)->begin != begin)
    link = &(*link)->next;
  struct registration *found = *link;
  if (found != NULL)
    *link = found->next;
  acs_engine_unlock(NULL);
  if (found != NULL)
    for_registration(found, __unw_remove_dynamic_fde);
  return found;
}

ACS_EXPORT void __deregister_frame(const void *fde) {
  struct registration *table = remove_registration(fde);
  if (table != NULL)
    free(table);
  else
    for_section_or_fde(fde, __unw_remove_dynamic_fde);
}

ACS_EXPORT void __register_frame_info(const void *fde, void *ob) {
  add_registration(fde, false, ob);
}

ACS_EXPORT void __register_frame_info_table(const void *fde, void *ob) {
  add_registration(fde, true, ob);
}

/* No pointer encoding on AArch64 uses the text or data base. */
ACS_EXPORT void __register_frame_info_bases(const void *fde, void *ob, void *tb, void *db) {
  (void)tb;
  (void)db;
  add_registration(fde, false, ob);
}

ACS_EXPORT void __register_frame_info_table_bases(const void *fde, void *ob, void *tb, void *db) {
  (void)tb;
  (void)db;
  add_registration(fde, true, ob);
}

ACS_EXPORT void __register_frame_table(const void *fde) {
  if (fde == NULL)
    return;
  struct registration *storage = malloc(sizeof *storage);
  if (storage == NULL)
    acs_fatal("no memory to register a table of frames");
  add_registration(fde, true, storage);
}

ACS_EXPORT void *__deregister_frame_info(const void *fde) { return remove_registration(fde); }

ACS_EXPORT void *__deregister_frame_info_bases(const void *fde) { return remove_registration(fde); }
