#include "elf/table.h"

#include <string.h>

uint64_t acs_follow_field(const struct acs_area *area, uint64_t field) {
  return field + (uint64_t)(int32_t)acs_word_at(area, field);
}

static bool read_entries(const struct acs_image *image, struct acs_range range,
                         struct acs_table *table, struct acs_error *error) {
  if (range.size == 0)
    return true;
  const struct acs_area *area = acs_area_at(image, range.address, range.size);
  if (!area || range.size % sizeof(struct acs_entry) != 0)
    return acs_fail(error, "damaged frame table: it is not a whole number of entries in the file");
  uint64_t previous = 0;
  for (uint64_t at = range.address; at < range.address + range.size;
       at += sizeof(struct acs_entry)) {
    const uint64_t code = acs_follow_field(area, at + offsetof(struct acs_entry, code));
    const uint64_t layout = at + offsetof(struct acs_entry, layout);
    const uint32_t size = acs_word_at(area, at + offsetof(struct acs_entry, code_size));
    // The linker chooses the order of an object's sections, and may put an empty entry anywhere.
    const bool is_comparable =
        size != 0 &&
        (!image->is_object || acs_area_at(image, code, 0) == acs_area_at(image, previous, 0));
    ACS_APPEND(table->functions, .code = {code, size},
               .layout = acs_word_at(area, layout) != 0 ? acs_follow_field(area, layout) : 0,
               .is_out_of_order = is_comparable && code < previous,
               .is_writable = area->is_writable);
    previous = size != 0 ? code : previous;
  }
  return true;
}

bool acs_read_table(const struct acs_image *image, struct acs_table *table,
                    struct acs_error *error) {
  struct acs_notes notes;
  if (!acs_read_notes(image, &notes, error) || !read_entries(image, notes.entries, table, error))
    return false;
  table->address = notes.entries.address;
  table->policy = notes.policy;
  table->release = notes.release;
  // The runtime goes by the note, so the section headers count only where there is none.
  table->has_note = notes.has_table;
  for (size_t i = 0; i < image->sections.count && !table->has_note; i++) {
    const struct acs_section *section = &image->sections.items[i];
    if (strcmp(section->name, ACS_ENTRY_SECTION) == 0 &&
        !read_entries(image, section->range, table, error))
      return false;
  }
  ACS_SORT(table->functions);
  return true;
}
