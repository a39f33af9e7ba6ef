#include "program.h"

#include "acs_note.h"
#include "fatal.h"

#include <elf.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool read_at(FILE *file, uint64_t offset, void *to, size_t size) {
  return fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(to, size, 1, file) == 1;
}

static uint32_t policy_in(FILE *file, const Elf64_Phdr *segment) {
  const uint64_t spare = segment->p_align == 8 ? 7 : 3;
  uint32_t policy = 0;
  struct {
    Elf64_Nhdr header;
    char owner[sizeof ACS_NOTE_OWNER];
    uint32_t content;
  } note;
  for (uint64_t at = 0; at + sizeof note <= segment->p_filesz &&
                        read_at(file, segment->p_offset + at, &note, sizeof note);) {
    if (note.header.n_type == ACS_NOTE_POLICY && note.header.n_namesz == sizeof note.owner &&
        memcmp(note.owner, ACS_NOTE_OWNER, sizeof note.owner) == 0)
      policy |= note.content;
    at = (at + sizeof note.header + note.header.n_namesz + spare) & ~spare;
    at = (at + note.header.n_descsz + spare) & ~spare;
  }
  return policy;
}

// QEMU 7.2 exits without a word when it cannot open the program.
struct acs_program acs_read_program(const char *path) {
  FILE *file = fopen(path, "rbe");
  if (!file)
    acs_fatal("cannot open '%s': %s", path, strerror(errno));
  Elf64_Ehdr header;
  if (!read_at(file, 0, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
      header.e_machine != EM_AARCH64 || (header.e_type != ET_EXEC && header.e_type != ET_DYN))
    acs_fatal("'%s' is not an AArch64 ELF program", path);
  if (access(path, X_OK) != 0)
    acs_fatal("cannot execute '%s': %s", path, strerror(errno));

  struct acs_program program = {0};
  Elf64_Phdr segment;
  for (size_t i = 0; i < header.e_phnum &&
                     read_at(file, header.e_phoff + i * sizeof segment, &segment, sizeof segment);
       i++) {
    program.is_dynamic |= segment.p_type == PT_INTERP;
    program.needs_sysroot |=
        segment.p_type == PT_NOTE && (policy_in(file, &segment) & ACS_POLICY_SYSROOT) != 0;
  }
  fclose(file);
  return program;
}
