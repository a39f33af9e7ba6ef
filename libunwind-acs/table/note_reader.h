/* Picks our notes out of one segment. It is inline for -facs-fallback, which can make no call. */
#ifndef ACS_NOTE_READER_H
#define ACS_NOTE_READER_H

#include "acs_note.h"
#include "base/internal.h"

#include <link.h>

struct acs_notes {
  const struct acs_table_note *table;
  size_t table_size;
  uint32_t policy;
};

ACS_INLINE size_t acs_round_up(size_t size, size_t alignment) {
  return (size + alignment - 1) & ~(alignment - 1);
}

ACS_INLINE void acs_read_notes(struct acs_notes *found, const char *at,
                               const ElfW(Phdr) * segment) {
  const size_t alignment = segment->p_align == 8 ? 8 : 4;
  for (const char *end = at + segment->p_memsz; at + sizeof(ElfW(Nhdr)) <= end;) {
    const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)at;
    const char *content = at + acs_round_up(sizeof *note + note->n_namesz, alignment);
    at = content + acs_round_up(note->n_descsz, alignment);
    if (at > end || note->n_namesz != sizeof ACS_NOTE_OWNER || note->n_descsz < sizeof(uint32_t) ||
        __builtin_memcmp(note + 1, ACS_NOTE_OWNER, sizeof ACS_NOTE_OWNER) != 0)
      continue;
    if (note->n_type == ACS_NOTE_TABLE) {
      found->table = (const struct acs_table_note *)content;
      found->table_size = note->n_descsz;
    } else if (note->n_type == ACS_NOTE_POLICY) {
      found->policy |= *(const uint32_t *)content;
    }
  }
}

#endif
