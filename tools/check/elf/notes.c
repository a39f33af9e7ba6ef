#include "elf/notes.h"

#include "acs_table.h"

#include <string.h>

static uint64_t round_up(uint64_t size, uint64_t alignment) {
  return (size + alignment - 1) & ~(alignment - 1);
}

// Starts out with only the image.
struct note_reader {
  const struct acs_image *image;
  size_t next_segment;
  uint64_t at, end, alignment;
};

static bool enter_next_segment(struct note_reader *reader) {
  while (reader->next_segment < reader->image->segments.count) {
    const Elf64_Phdr *segment = &reader->image->segments.items[reader->next_segment++];
    if (segment->p_type != PT_NOTE ||
        !acs_area_at(reader->image, segment->p_vaddr, segment->p_filesz))
      continue;
    reader->at = segment->p_vaddr;
    reader->end = segment->p_vaddr + segment->p_filesz;
    reader->alignment = segment->p_align == 8 ? 8 : 4;
    return true;
  }
  return false;
}

// Gives the content, of one word at least, of the next such note. `owner` has three letters.
static bool next_note(struct note_reader *reader, const char *owner, uint32_t type,
                      struct acs_range *content) {
  struct {
    Elf64_Nhdr header;
    char owner[4];
  } note;
  do {
    while (reader->at + sizeof note <= reader->end &&
           acs_read(reader->image, reader->at, &note, sizeof note)) {
      content->address =
          reader->at + round_up(sizeof note.header + note.header.n_namesz, reader->alignment);
      content->size = note.header.n_descsz;
      reader->at = content->address + round_up(content->size, reader->alignment);
      if (reader->at <= reader->end && note.header.n_type == type && content->size >= 4 &&
          note.header.n_namesz == sizeof note.owner &&
          memcmp(note.owner, owner, sizeof note.owner) == 0)
        return true;
    }
  } while (enter_next_segment(reader));
  return false;
}

static uint32_t word_at(const struct acs_image *image, uint64_t address) {
  uint32_t word = 0;
  acs_read(image, address, &word, sizeof word);
  return word;
}

static bool finds_mark(const struct acs_image *image, const struct acs_table_note *note,
                       uint64_t origin) {
  char mark[ACS_TABLE_MARK_SIZE];
  return acs_read(image, ACS_NOTE_TARGET(note, origin, mark), mark, sizeof mark) &&
         memcmp(mark, ACS_TABLE_MARK, sizeof mark) == 0;
}

// Changes `*origin` to where the linker put a note of version 2.
static bool find_origin(const struct acs_image *image, const struct acs_table_note *note,
                        uint64_t *origin) {
  const struct acs_range slots = {acs_dynamic_value(image, DT_INIT_ARRAY),
                                  acs_dynamic_value(image, DT_INIT_ARRAYSZ)};
  for (uint64_t offset = 0; !finds_mark(image, note, *origin); offset += sizeof(uint64_t)) {
    if (offset >= slots.size || !acs_area_at(image, slots.address, slots.size))
      return false;
    *origin = slots.address + offset - ACS_NOTE_TARGET(note, 0, constructor);
  }
  return true;
}

// A note of version 1 has no mark. Once moved, it misses the table's section, or else the file.
static bool is_in_place(const struct acs_image *image, struct acs_range entries) {
  const struct acs_section *section = acs_section_named(image, ACS_ENTRY_SECTION);
  return section ? section->range.address == entries.address
                 : acs_area_at(image, entries.address, 0) != NULL;
}

static bool follow_table_note(const struct acs_image *image, struct acs_range content,
                              struct acs_range *entries, struct acs_error *error) {
  struct acs_table_note note = {0};
  acs_read(image, content.address, &note, content.size < sizeof note ? content.size : sizeof note);
  if (note.version < ACS_OLDEST_TABLE_VERSION || note.version > ACS_TABLE_VERSION)
    return acs_fail(error, "unknown frame table version %u; this acs-check reads versions %d to %d",
                    note.version, ACS_OLDEST_TABLE_VERSION, ACS_TABLE_VERSION);
  uint64_t origin = content.address;
  const bool has_mark = note.version >= 2 && find_origin(image, &note, &origin);
  entries->address = ACS_NOTE_TARGET(&note, origin, entries_begin);
  entries->size = ACS_NOTE_TARGET(&note, origin, entries_end) - entries->address;
  return has_mark || (note.version == 1 && is_in_place(image, *entries)) ||
         acs_fail(error, "its frame table cannot be found: its note has been moved or damaged");
}

bool acs_read_notes(const struct acs_image *image, struct acs_notes *notes,
                    struct acs_error *error) {
  *notes = (struct acs_notes){0};
  struct acs_range content;
  struct note_reader reader = {.image = image};
  while (next_note(&reader, ACS_NOTE_OWNER, ACS_NOTE_POLICY, &content))
    notes->policy |= word_at(image, content.address);
  reader = (struct note_reader){.image = image};
  if (next_note(&reader, ACS_NOTE_OWNER, ACS_NOTE_RELEASE, &content) &&
      content.size < sizeof notes->release.text)
    acs_read(image, content.address, notes->release.text, content.size);
  // The last, as it is for the runtime.
  struct acs_range table = {0};
  reader = (struct note_reader){.image = image};
  while (next_note(&reader, ACS_NOTE_OWNER, ACS_NOTE_TABLE, &content))
    table = content;
  notes->has_table = table.size != 0;
  return !notes->has_table || follow_table_note(image, table, &notes->entries, error);
}

// A property is a type, a size, and data that is padded to eight bytes.
bool acs_is_marked_for_bti(const struct acs_image *image) {
  struct acs_range content;
  struct note_reader reader = {.image = image};
  if (!next_note(&reader, "GNU", NT_GNU_PROPERTY_TYPE_0, &content))
    return false;
  for (uint64_t at = content.address; acs_range_holds(content, at, 12);
       at += 8 + round_up(word_at(image, at + 4), 8))
    if (word_at(image, at) == GNU_PROPERTY_AARCH64_FEATURE_1_AND)
      return word_at(image, at + 8) & GNU_PROPERTY_AARCH64_FEATURE_1_BTI;
  return false;
}
