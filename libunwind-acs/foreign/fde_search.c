/* Searches a module's .eh_frame_hdr, or failing that its .eh_frame. */
#include "foreign/fde_search.h"

#include "base/cpu.h"
#include "base/stack.h"
#include "foreign/fde_index.h"
#include "foreign/jit_index.h"
#include "table/registry.h"
#include "table/segments.h"
#include "table/symbols.h"

#include <dlfcn.h>
#include <link.h>

static bool covers(const uint8_t *record, uint64_t address, struct acs_fde *fde) {
  return record != NULL && acs_read_fde(record, ACS_ANYWHERE, fde) && fde->start <= address &&
         address < fde->end;
}

static bool search_module(const struct acs_fde_index *index, uint64_t address, struct acs_fde *fde,
                          uint32_t *place) {
  for (const uint8_t *record = acs_first_candidate(index, address, place); record != NULL;
       record = acs_next_candidate(index, record, place))
    if (covers(record, address, fde))
      return true;
  return false;
}

/* The dynamic linker lists itself among the modules that it loaded at start-up, and dlopen appends.
 * So it and those before it stay, and that part of the list never changes. */
static bool stays(const struct link_map *module) {
  const uint64_t loader = __getauxval(AT_BASE);
  for (const struct link_map *loaded = _r_debug.r_map; loaded != NULL; loaded = loaded->l_next)
    if (loaded == module || loader == 0 || loaded->l_addr == loader)
      return loaded == module;
  return false;
}

static __attribute__((noinline)) const struct acs_fde_index *find_module(uint64_t address,
                                                                         enum acs_origin *origin) {
  struct dl_find_object object;
  if (_dl_find_object((void *)address, &object) != 0)
    return NULL;
  /* Unlike getauxval, this leaves errno alone where there is no vDSO. */
  const char *name = object.dlfo_link_map->l_name;
  if (acs_is_same_name(name, "linux-vdso.so.1"))
    *origin = ACS_FROM_VDSO;
  else
    *origin = name[0] == '\0' || stays(object.dlfo_link_map) ? ACS_FROM_START_UP : ACS_FROM_LIBRARY;
  return object.dlfo_eh_frame;
}

bool acs_find_fde(uint64_t address, struct acs_fde *fde, struct acs_source *source) {
  *source = (struct acs_source){ACS_FROM_NOWHERE, ACS_NO_PLACE};
  if (search_module(find_module(address, &source->origin), address, fde, &source->place))
    return true;
  if (!covers(acs_jit_find(address), address, fde))
    return false;
  *source = (struct acs_source){ACS_FROM_JIT, ACS_NO_PLACE};
  return true;
}

bool acs_find_own_fde(uint64_t site, struct acs_fde *fde) {
  uint32_t place = ACS_NO_PLACE;
  return search_module((const struct acs_fde_index *)acs_find_eh_frame_hdr(site).begin, site, fde,
                       &place);
}

/* It guards against accident, not against an adversary, who could change a JIT's FDE anyway. */
ACS_INLINE uint64_t digest_record(uint64_t digest, const uint8_t *at, const uint8_t *end) {
  typedef uint64_t __attribute__((aligned(1), may_alias)) loose64;
  const uint64_t odd = 0x9e3779b97f4a7c15;
#pragma clang loop unroll(disable)
  for (; at < end - 8; at += 8)
    digest = (__builtin_rotateleft64(digest, 29) ^ *(const loose64 *)at) * odd;
  return (__builtin_rotateleft64(digest, 29) ^ *(const loose64 *)(end - 8)) * odd;
}

static uint64_t digest_fde(const uint8_t *record) {
  struct acs_record own;
  struct acs_record cie;
  if (record == NULL || !acs_open_record(record, ACS_ANYWHERE, &own) || own.cie == NULL ||
      !acs_open_record(own.cie, ACS_ANYWHERE, &cie))
    return 0;
  return digest_record(digest_record((uint64_t)record, record, own.end), own.cie, cie.end) | 1;
}

/* A place with this bit is the offset of the build ID's note in the module's first page, which
 * holds the ELF header and so can be read in any module. */
#define AT_BUILD_ID 0x80000000U
enum { FIRST_PAGE = 4096, SHORTEST_ID = 8, LONGEST_ID = 32 };

static bool is_build_id(const ElfW(Nhdr) * note) {
  return note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof ELF_NOTE_GNU &&
         note->n_descsz >= SHORTEST_ID && note->n_descsz <= LONGEST_ID &&
         __builtin_memcmp(note + 1, ELF_NOTE_GNU, sizeof ELF_NOTE_GNU) == 0;
}

/* NULL unless the module starts with it, and has its program headers in the same page. */
static const ElfW(Ehdr) * header_of(const struct dl_find_object *object) {
  const ElfW(Ehdr) *header = object->dlfo_map_start;
  return __builtin_memcmp(header, ELFMAG, SELFMAG) == 0 &&
                 header->e_phoff + header->e_phnum * sizeof(ElfW(Phdr)) <= FIRST_PAGE
             ? header
             : NULL;
}

static bool is_in_readable_segment(uint64_t address) {
  struct dl_find_object object;
  if (_dl_find_object((void *)address, &object) != 0)
    return false;
  /* The program may be listed segment by segment, and so start with its code. */
  struct dl_phdr_info module = {.dlpi_addr = object.dlfo_link_map->l_addr,
                                .dlpi_phdr = (const ElfW(Phdr) *)__getauxval(AT_PHDR),
                                .dlpi_phnum = (ElfW(Half))__getauxval(AT_PHNUM)};
  if (object.dlfo_link_map->l_name[0] != '\0') {
    const ElfW(Ehdr) *header = header_of(&object);
    if (header == NULL)
      return false;
    module.dlpi_phdr = (const ElfW(Phdr) *)((const char *)header + header->e_phoff);
    module.dlpi_phnum = header->e_phnum;
  }
  const ElfW(Phdr) *segment = acs_segment_holding(&module, address, 4);
  return segment != NULL && (segment->p_flags & PF_R) != 0;
}

bool acs_can_read_code(uint64_t address) {
  return is_in_readable_segment(address) || acs_can_load(address);
}

uint32_t acs_place_of_digest(uint64_t address, struct acs_source source) {
  struct dl_find_object object;
  if (source.origin == ACS_FROM_JIT || _dl_find_object((void *)address, &object) != 0)
    return ACS_NO_PLACE;
  const char *page = object.dlfo_map_start;
  const ElfW(Ehdr) *header = header_of(&object);
  if (header == NULL)
    return source.place;
  const ElfW(Phdr) *segments = (const ElfW(Phdr) *)(page + header->e_phoff);
  for (const ElfW(Phdr) *segment = segments; segment < segments + header->e_phnum; ++segment)
    for (uint64_t at = segment->p_offset; segment->p_type == PT_NOTE && segment->p_align == 4 &&
                                          at < segment->p_offset + segment->p_filesz &&
                                          at < FIRST_PAGE - 2 * LONGEST_ID;) {
      const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)(page + at);
      if (is_build_id(note))
        return AT_BUILD_ID | (uint32_t)at;
      at += sizeof *note + ((note->n_namesz + 3UL) & ~3UL) + ((note->n_descsz + 3UL) & ~3UL);
    }
  return source.place;
}

uint64_t acs_current_digest(uint64_t address, uint32_t place) {
  struct dl_find_object object;
  if (place == ACS_NO_PLACE)
    return digest_fde(acs_jit_find(address));
  if (_dl_find_object((void *)address, &object) != 0)
    return 0;
  if ((place & AT_BUILD_ID) == 0)
    return acs_has_usual_index(object.dlfo_eh_frame)
               ? digest_fde(acs_search_index(object.dlfo_eh_frame, address, &place))
               : 0;
  const ElfW(Nhdr) *note = (const void *)((const char *)object.dlfo_map_start + place % FIRST_PAGE);
  const uint8_t *id = (const uint8_t *)(note + 1) + sizeof ELF_NOTE_GNU;
  return is_build_id(note)
             ? digest_record((uint64_t)object.dlfo_eh_frame, id, id + note->n_descsz) | 1
             : 0;
}
