/* All that is read here is a hint, so each read is probed first, and no lock is taken. */
#include "report/identity.h"

#include "base/cpu.h"
#include "base/system.h"

#include <dlfcn.h>
#include <link.h>

#define LONGEST_BUILD_ID 64

static bool can_read(uint64_t address, uint64_t size) {
  return size != 0 && size <= ACS_PAGE && acs_is_readable(address) &&
         acs_is_readable(address + size - 1);
}

static bool add_build_id_in(struct acs_line *line, uint64_t at, const ElfW(Phdr) * segment) {
  const uint64_t padding = segment->p_align == 8 ? 7 : 3;
  for (const uint64_t end = at + segment->p_memsz; at < end && can_read(at, 16);) {
    const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)at;
    const uint64_t content = (at + sizeof *note + note->n_namesz + padding) & ~padding;
    const uint32_t size = note->n_descsz;
    at = (content + size + padding) & ~padding;
    if (note->n_type != NT_GNU_BUILD_ID || __builtin_memcmp(note + 1, "GNU", 4) != 0 ||
        size > LONGEST_BUILD_ID || !can_read(content, size))
      continue;
    for (const uint8_t *byte = (const uint8_t *)content; (uint64_t)byte < content + size; ++byte) {
      acs_add_number(line, *byte / 16, 16);
      acs_add_number(line, *byte % 16, 16);
    }
    return true;
  }
  return false;
}

static bool add_build_id(struct acs_line *line, uint64_t address) {
  struct dl_find_object object;
  if (_dl_find_object((void *)address, &object) != 0)
    return false;
  const struct link_map *module = object.dlfo_link_map;
  /* For the program, the range that was found may be a single segment. */
  uint64_t segments = __getauxval(AT_PHDR);
  uint64_t count = __getauxval(AT_PHNUM);
  if (module->l_name != NULL && module->l_name[0] != '\0') {
    const ElfW(Ehdr) *header = object.dlfo_map_start;
    if (!can_read((uint64_t)header, sizeof *header) ||
        __builtin_memcmp(header, ELFMAG, SELFMAG) != 0)
      return false;
    segments = (uint64_t)header + header->e_phoff;
    count = header->e_phnum;
  }
  if (!can_read(segments, count * sizeof(ElfW(Phdr))))
    return false;
  for (const ElfW(Phdr) *segment = (const ElfW(Phdr) *)segments; count > 0; --count, ++segment)
    if (segment->p_type == PT_NOTE &&
        add_build_id_in(line, module->l_addr + segment->p_vaddr, segment))
      return true;
  return false;
}

void acs_add_identity(struct acs_line *line, uint64_t address) {
  acs_add_text(line, "     build ID ");
  if (!add_build_id(line, address))
    acs_add_text(line, "unknown");
  acs_add_text(line, ", process ");
  acs_add_number(line, (uint64_t)acs_syscall(SYS_getpid, 0, 0, 0, 0), 10);
  acs_add_text(line, ", thread ");
  acs_add_number(line, (uint64_t)acs_syscall(SYS_gettid, 0, 0, 0, 0), 10);
  acs_add_text(line, ", libunwind-acs " ACS_VERSION);
  acs_end_line(line);
}
