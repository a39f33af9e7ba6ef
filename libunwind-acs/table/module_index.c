#include "table/module_index.h"

#include "base/violation.h"

#include <string.h>
#include <sys/mman.h>

/* Keeps the index of a very large module at 256 KiB; its buckets then hold more entries. */
#define MAX_BUCKETS 0x10000

struct notes {
  const struct acs_table_note *table;
  uint32_t policy;
};

static size_t round_up(size_t size, size_t alignment) {
  return (size + alignment - 1) & ~(alignment - 1);
}

static void read_notes(struct notes *found, const char *at, const ElfW(Phdr) * segment) {
  const size_t alignment = segment->p_align == 8 ? 8 : 4;
  for (const char *end = at + segment->p_memsz; at + sizeof(ElfW(Nhdr)) <= end;) {
    const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)at;
    const char *content = at + round_up(sizeof *note + note->n_namesz, alignment);
    at = content + round_up(note->n_descsz, alignment);
    if (at > end || note->n_namesz != sizeof ACS_NOTE_OWNER ||
        memcmp(note + 1, ACS_NOTE_OWNER, sizeof ACS_NOTE_OWNER) != 0)
      continue;
    if (note->n_type == ACS_NOTE_TABLE)
      found->table = (const struct acs_table_note *)content;
    else if (note->n_type == ACS_NOTE_POLICY)
      found->policy |= *(const uint32_t *)content;
  }
}

void *acs_map_draft(size_t size) {
  void *draft = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (draft == MAP_FAILED)
    acs_fatal("no memory to register a frame table");
  return draft;
}

void acs_make_read_only(void *draft, size_t size) {
  if (mprotect(draft, size, PROT_READ) != 0)
    acs_fatal("mprotect failed while registering a frame table");
}

/* Returns false if the entries are out of order. */
static bool fill_buckets(struct acs_module *module, uint32_t count, uint64_t bucket_count) {
  const uint64_t round = (UINT64_C(1) << module->bucket_shift) - 1;
  uint64_t bucket = 0;
  uint64_t previous = 0;
  for (uint32_t index = 1; index < count; ++index) {
    const uint64_t offset = acs_code_of(&module->entries[index]) - module->code;
    if (offset < previous || offset > module->code_size)
      return false;
    previous = offset;
    for (const uint64_t first = (offset + round) >> module->bucket_shift; bucket < first; ++bucket)
      module->buckets[bucket] = index - 1;
  }
  for (; bucket < bucket_count; ++bucket)
    module->buckets[bucket] = count - 1;
  return true;
}

const struct acs_module *acs_index_module(const struct dl_phdr_info *object) {
  struct notes notes = {0};
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    if (segment->p_type == PT_NOTE)
      read_notes(&notes, (const char *)(object->dlpi_addr + segment->p_vaddr), segment);
  }
  if (notes.table == NULL)
    return NULL;
  if (notes.table->version != ACS_TABLE_VERSION)
    acs_unknown_table_version(object->dlpi_name, notes.table->version);

  const struct acs_entry *entries = (const void *)acs_follow(&notes.table->entries_begin);
  const struct acs_entry *end = (const void *)acs_follow(&notes.table->entries_end);
  if (end <= entries)
    return NULL;
  const uint32_t count = (uint32_t)(end - entries);
  const uint64_t code = acs_code_of(entries);
  const uint64_t code_size = acs_code_of(end - 1) + end[-1].code_size - code;
  uint64_t shift = 2;
  while (code_size >> shift > MAX_BUCKETS || code_size >> shift > 8 * (uint64_t)count)
    ++shift;
  const uint64_t bucket_count = (code_size >> shift) + 2;

  const size_t size = sizeof(struct acs_module) + bucket_count * sizeof(uint32_t);
  struct acs_module *module = acs_map_draft(size);
  *module = (struct acs_module){.code = code,
                                .code_size = code_size,
                                .entries = entries,
                                .bucket_shift = shift,
                                .mapping_size = size,
                                .policy = notes.policy,
                                .is_program = object->dlpi_name[0] == '\0'};
  if ((int64_t)code_size < 0 || !fill_buckets(module, count, bucket_count))
    acs_unusable_module(object->dlpi_name, "its frame table is not sorted; link it with lld");
  acs_make_read_only(module, size);
  return module;
}
