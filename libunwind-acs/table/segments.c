#include "table/segments.h"

#include "base/cpu.h"
#include "base/read_only.h"
#include "base/violation.h"
#include "table/objects.h"

const ElfW(Phdr) *
    acs_segment_holding(const struct dl_phdr_info *object, uint64_t address, uint64_t size) {
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    if (segment->p_type == PT_LOAD && size <= segment->p_memsz &&
        address - object->dlpi_addr - segment->p_vaddr <= segment->p_memsz - size)
      return segment;
  }
  return NULL;
}

const ElfW(Phdr) * acs_find_segment(const struct dl_phdr_info *object, uint32_t type) {
  for (unsigned index = 0; index < object->dlpi_phnum; ++index)
    if (object->dlpi_phdr[index].p_type == type)
      return &object->dlpi_phdr[index];
  return NULL;
}

const ElfW(Dyn) * acs_dynamic_of(const struct dl_phdr_info *object) {
  const ElfW(Phdr) *segment = acs_find_segment(object, PT_DYNAMIC);
  return segment != NULL ? (const ElfW(Dyn) *)(object->dlpi_addr + segment->p_vaddr) : NULL;
}

uint64_t acs_address_in(const struct dl_phdr_info *object) {
  return object->dlpi_addr + acs_find_segment(object, PT_LOAD)->p_vaddr;
}

void acs_refuse_object(const struct dl_phdr_info *object, const char *cause) {
  acs_unusable_module(acs_name_at(acs_address_in(object)), cause);
}

static bool has_contents_between(const struct dl_phdr_info *object, uint64_t begin, uint64_t end) {
  for (unsigned index = 0; index < object->dlpi_phnum && begin < end; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    if (segment->p_type == PT_LOAD && segment->p_vaddr < end &&
        segment->p_vaddr + segment->p_memsz > begin)
      return true;
  }
  return false;
}

/* The dynamic linker protects whole pages only, and a file may be padded for smaller ones than
 * this kernel's. lld still starts the writable data on another page. Where a linker does not, the
 * page has to stay writable, and acs-check reports it. */
void acs_complete_relro(const struct dl_phdr_info *object) {
  const ElfW(Phdr) *relro = acs_find_segment(object, PT_GNU_RELRO);
  if (relro == NULL)
    return;
  const uint64_t page_size = __getauxval(AT_PAGESZ);
  const uint64_t end = relro->p_vaddr + relro->p_memsz;
  const uint64_t page = end & ~(page_size - 1);
  if (page == end || has_contents_between(object, page, relro->p_vaddr) ||
      has_contents_between(object, end, page + page_size))
    return;
  if (!acs_make_read_only((void *)(object->dlpi_addr + page), page_size))
    acs_refuse_object(object, "mprotect failed on its RELRO");
}
