#include "table/notes.h"

#include "acs_rows.h"
#include "base/violation.h"
#include "table/note_reader.h"
#include "table/objects.h"
#include "table/segments.h"

void acs_report_lost_table_at(uint64_t inside) {
  acs_unusable_module(acs_name_at(inside),
                      "its frame table cannot be found; a linker script or an "
                      "editing tool has dropped or moved the table or its note");
}

void acs_report_lost_table(const struct dl_phdr_info *object) {
  acs_report_lost_table_at(acs_address_in(object));
}

static bool finds_mark(const struct dl_phdr_info *object, const struct acs_table_note *note,
                       uint64_t origin) {
  const uint64_t mark = ACS_NOTE_TARGET(note, origin, mark);
  return acs_object_holds(object, mark, ACS_TABLE_MARK_SIZE) &&
         __builtin_memcmp((const void *)mark, ACS_TABLE_MARK, ACS_TABLE_MARK_SIZE) == 0;
}

static uint64_t dynamic_value(const struct dl_phdr_info *object, int64_t tag) {
  const ElfW(Dyn) *entry = acs_dynamic_of(object);
  if (entry == NULL)
    return 0;
  while (entry->d_tag != tag && entry->d_tag != DT_NULL)
    ++entry;
  return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

/* Where the linker put a note of version 2. */
static uint64_t find_origin(const struct dl_phdr_info *object, const struct acs_table_note *note) {
  if (finds_mark(object, note, (uint64_t)note))
    return (uint64_t)note;
  const uint64_t slots = object->dlpi_addr + dynamic_value(object, DT_INIT_ARRAY);
  const uint64_t size = dynamic_value(object, DT_INIT_ARRAYSZ);
  for (uint64_t offset = 0; offset < size; offset += sizeof(uint64_t)) {
    const uint64_t origin = slots + offset - ACS_NOTE_TARGET(note, 0, constructor);
    if (finds_mark(object, note, origin))
      return origin;
  }
  acs_report_lost_table(object);
}

/* A note of version 1 does not show that it has been moved, except by leading to nonsense. */
static bool looks_like_a_table(const struct dl_phdr_info *object,
                               const struct acs_noted_table *table) {
  for (uint32_t index = 0; index < table->count; ++index) {
    const struct acs_entry *entry = &table->entries[index];
    if (entry->code == 0 || ((uint32_t)entry->code | entry->code_size) % 4 != 0 ||
        !acs_object_holds(object, acs_follow(&entry->code), entry->code_size))
      return false;
  }
  return true;
}

bool acs_find_table(const struct dl_phdr_info *object, struct acs_noted_table *table) {
  struct acs_notes notes = {0};
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    const uint64_t address = object->dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_NOTE && acs_object_holds(object, address, segment->p_memsz))
      acs_read_notes(&notes, (const char *)address, segment);
  }
  const struct acs_table_note *note = notes.table;
  if (note == NULL)
    return false;
  if (note->version < ACS_OLDEST_TABLE_VERSION || note->version > ACS_TABLE_VERSION)
    acs_unknown_table_version(acs_name_at(acs_address_in(object)), note->version);
  const bool has_mark = note->version >= 2;
  if (notes.table_size < (has_mark ? sizeof *note : offsetof(struct acs_table_note, constructor)))
    acs_report_lost_table(object);

  const uint64_t origin = has_mark ? find_origin(object, note) : (uint64_t)note;
  const uint64_t begin = ACS_NOTE_TARGET(note, origin, entries_begin);
  const uint64_t size = ACS_NOTE_TARGET(note, origin, entries_end) - begin;
  *table = (struct acs_noted_table){(const struct acs_entry *)begin,
                                    (uint32_t)(size / sizeof(struct acs_entry)),
                                    notes.policy & ~ACS_POLICY_JUMPS_ARE_GLIBCS};
  if (!acs_object_holds(object, begin, size) || (!has_mark && !looks_like_a_table(object, table)))
    acs_report_lost_table(object);
  return true;
}
