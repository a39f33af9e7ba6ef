#include "table/objects.h"

#include "base/cpu.h"
#include "base/violation.h"
#include "table/segments.h"
#include "table/symbols.h"

#include <dlfcn.h>

const struct link_map *acs_link_map_at(uint64_t inside) {
  struct dl_find_object found;
  return _dl_find_object((void *)inside, &found) == 0 ? found.dlfo_link_map : NULL;
}

const char *acs_name_at(uint64_t inside) {
  const struct link_map *listed = acs_link_map_at(inside);
  return listed != NULL ? listed->l_name : NULL;
}

/* A static program that is not position-independent has none. */
#pragma weak _DYNAMIC

const struct link_map *acs_own_link_map(void) {
  const struct link_map *own = acs_link_map_at((uint64_t)acs_own_link_map);
  if (own != NULL)
    return own;
  /* _dl_find_object knows no object until all are relocated, and a resolver may call us earlier. */
  for (own = _r_debug.r_map; own != NULL; own = own->l_next)
    if (own->l_ld == _DYNAMIC)
      return own;
  acs_fatal("the dynamic linker does not list the runtime");
}

const struct link_map *acs_first_link_map(void) {
  const struct link_map *first = acs_own_link_map();
  while (first->l_prev != NULL)
    first = first->l_prev;
  return first;
}

bool acs_is_libc(const struct link_map *listed) {
  struct acs_symbols symbols;
  acs_read_symbols(listed->l_addr, listed->l_ld, &symbols);
  return acs_is_same_name(symbols.soname, ACS_LIBC_SONAME);
}

/* `header` can be read. An editing tool may have moved the program headers to where their offset
 * in the file does not lead, so they must show that they are mapped where they were found. */
bool acs_describe_by_header(const ElfW(Ehdr) * header, uint64_t inside,
                            struct dl_phdr_info *object) {
  if (__builtin_memcmp(header, ELFMAG, SELFMAG) != 0 || header->e_phoff % 8 != 0)
    return false;
  const uint64_t begin = (uint64_t)header + header->e_phoff;
  const uint64_t size = header->e_phnum * sizeof(ElfW(Phdr));
  if (size > ACS_PAGE || (header->e_phoff + size > ACS_PAGE &&
                          !(acs_is_readable(begin) && acs_is_readable(begin + size - 1))))
    return false;
  object->dlpi_phdr = (const ElfW(Phdr) *)begin;
  object->dlpi_phnum = header->e_phnum;
  const ElfW(Phdr) *first = acs_find_segment(object, PT_LOAD);
  if (first == NULL || first->p_offset != 0)
    return false;
  object->dlpi_addr = (uint64_t)header - first->p_vaddr;
  const ElfW(Phdr) *mapped = acs_segment_holding(object, begin, size);
  return mapped != NULL && mapped->p_vaddr - mapped->p_offset == first->p_vaddr &&
         acs_object_holds(object, inside, 1);
}

struct search {
  uint64_t inside;
  struct dl_phdr_info *object;
};

static int take_if_inside(struct dl_phdr_info *object, size_t size, void *argument) {
  const struct search *search = argument;
  (void)size;
  if (!acs_object_holds(object, search->inside, 1))
    return 0;
  search->object->dlpi_addr = object->dlpi_addr;
  search->object->dlpi_phdr = object->dlpi_phdr;
  search->object->dlpi_phnum = object->dlpi_phnum;
  return 1;
}

static bool describe_if_mapped(uint64_t header, uint64_t inside, struct dl_phdr_info *object) {
  return header != 0 && acs_is_readable(header) &&
         acs_describe_by_header((const ElfW(Ehdr) *)header, inside, object);
}

bool acs_describe_holder(uint64_t inside, const ElfW(Ehdr) * header, struct dl_phdr_info *object) {
  /* A linker script may leave the header out of memory. */
  if (describe_if_mapped((uint64_t)header, inside, object))
    return true;
  /* For an object with gaps, such as the dynamic linker, the range found is a single segment. */
  struct dl_find_object found;
  if (_dl_find_object((void *)inside, &found) == 0 &&
      (acs_describe_by_header(found.dlfo_map_start, inside, object) ||
       describe_if_mapped(found.dlfo_link_map->l_addr, inside, object)))
    return true;
  return dl_iterate_phdr(take_if_inside, &(struct search){inside, object}) != 0;
}

bool acs_describe_listed(const struct link_map *listed, struct dl_phdr_info *object) {
  if (listed->l_prev != NULL || listed->l_name[0] != '\0')
    return acs_describe_holder((uint64_t)listed->l_ld, NULL, object);
  object->dlpi_addr = listed->l_addr;
  object->dlpi_phdr = (const ElfW(Phdr) *)__getauxval(AT_PHDR);
  object->dlpi_phnum = (uint16_t)__getauxval(AT_PHNUM);
  return true;
}
