/* Lets the shared runtime load on glibc 2.34, which has no _dl_find_object. The link sends every
 * call of that function here. Either answer comes from writable lists, and so is only a hint. */
#include "base/system.h"
#include "table/segments.h"

#include <dlfcn.h>

/* glibc's, or NULL. The address is in the GOT, which is read-only. */
extern int __real__dl_find_object(void *address, struct dl_find_object *object)
    __attribute__((weak, visibility("default")));

struct search {
  uint64_t address;
  struct dl_find_object *object;
};

static struct link_map *listed_with(const ElfW(Dyn) * dynamic) {
  struct link_map *listed = _r_debug.r_map;
  while (listed != NULL && listed->l_ld != dynamic)
    listed = listed->l_next;
  return listed;
}

/* Runs under the dynamic linker's lock, so its list holds still. */
static int take_if_holder(struct dl_phdr_info *object, size_t size, void *argument) {
  const struct search *search = argument;
  (void)size;
  if (!acs_object_holds(object, search->address, 1))
    return 0;
  uint64_t begin = UINT64_MAX;
  uint64_t end = 0;
  for (const ElfW(Phdr) *segment = object->dlpi_phdr;
       segment < object->dlpi_phdr + object->dlpi_phnum; ++segment) {
    if (segment->p_type == PT_LOAD && segment->p_vaddr < begin)
      begin = segment->p_vaddr;
    if (segment->p_type == PT_LOAD && segment->p_vaddr + segment->p_memsz > end)
      end = segment->p_vaddr + segment->p_memsz;
  }
  const ElfW(Phdr) *index = acs_find_segment(object, PT_GNU_EH_FRAME);
  struct dl_find_object *found = search->object;
  found->dlfo_flags = 0;
  found->dlfo_map_start = (void *)(object->dlpi_addr + begin - begin % ACS_PAGE);
  found->dlfo_map_end = (void *)(object->dlpi_addr + end);
  found->dlfo_link_map = listed_with(acs_dynamic_of(object));
  found->dlfo_eh_frame = index != NULL ? (void *)(object->dlpi_addr + index->p_vaddr) : NULL;
  return 1;
}

static __attribute__((noinline, cold)) int find_under_lock(void *address,
                                                           struct dl_find_object *object) {
  if (dl_iterate_phdr(take_if_holder, &(struct search){(uint64_t)address, object}) == 0)
    return -1;
  /* _r_debug lists nothing that dlmopen has put in another namespace. */
  Dl_info unused;
  if (object->dlfo_link_map == NULL &&
      dladdr1(address, &unused, (void **)&object->dlfo_link_map, RTLD_DL_LINKMAP) == 0)
    return -1;
  return 0;
}

/* Where glibc has the function, this does the work of the PLT entry that it replaces. */
int __wrap__dl_find_object(void *address, struct dl_find_object *object) {
  int (*find)(void *, struct dl_find_object *) = __real__dl_find_object;
  if (find == NULL)
    return find_under_lock(address, object);
  /* Or the call would go through the PLT after all. */
  __asm__("" : "+r"(find));
  return find(address, object);
}
