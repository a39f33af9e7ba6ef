/* Keeps the registry in step with dlopen and dlclose. Each change is drafted in fresh memory, made
 * read-only, and moved over the old registry in one system call. */
#include "table/registry.h"

#include "base/violation.h"
#include "table/module_index.h"

#include <asm/hwcap.h>
#include <sched.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

struct acs_registry acs_registry;
const struct acs_module acs_no_module = {0};
const uint8_t acs_frameless[sizeof(struct acs_layout) + 1] = {0};

/* The process that is drafting. A forked child may take over its parent's lock, since the
 * registry itself is never half-changed. */
static pid_t drafter;

static struct acs_registry *begin_draft(void) {
  const pid_t self = getpid();
  while (__atomic_exchange_n(&drafter, self, __ATOMIC_ACQUIRE) == self)
    sched_yield();
  struct acs_registry *draft = acs_map_draft(sizeof *draft);
  memcpy(draft, &acs_registry,
         offsetof(struct acs_registry, ranges) + acs_registry.count * sizeof(struct acs_range));
  return draft;
}

static void add_guesses(struct acs_registry *draft, uint64_t index) {
  const struct acs_range *range = &draft->ranges[index];
  const uint64_t last = (range->code + range->code_size - 1) >> ACS_GUESS_SHIFT;
  for (uint64_t granule = range->code >> ACS_GUESS_SHIFT; granule <= last; ++granule)
    draft->guesses[granule % ACS_GUESSES] = (uint16_t)index;
}

static void publish(struct acs_registry *draft) {
  ++draft->generation;
  draft->policy = 0;
  for (uint64_t index = 0; index < draft->count; ++index) {
    if (draft->ranges[index].code_size == 0)
      continue;
    draft->policy |= draft->ranges[index].module->policy;
    add_guesses(draft, index);
  }
  acs_make_read_only(draft, sizeof *draft);
  if (mremap(draft, sizeof *draft, sizeof *draft, MREMAP_MAYMOVE | MREMAP_FIXED, &acs_registry) ==
      MAP_FAILED)
    acs_fatal("mremap failed while registering a frame table");
  __atomic_store_n(&drafter, 0, __ATOMIC_RELEASE);
}

/* An index outlives its module until the next dlopen: destructors also run at exit, when other
 * threads may still be unwinding through the module. */
static void drop_closed_modules(struct acs_registry *draft) {
  uint64_t kept = 0;
  for (uint64_t index = 0; index < draft->count; ++index) {
    const struct acs_range range = draft->ranges[index];
    if (range.code_size != 0)
      draft->ranges[kept++] = range;
    else
      munmap((void *)range.module, range.module->mapping_size);
  }
  draft->count = kept;
}

static void insert(struct acs_registry *draft, const struct acs_module *module) {
  if (draft->count == ACS_MAX_MODULES)
    acs_fatal("too many protected libraries are loaded");
  uint64_t index = draft->count++;
  for (; index > 0 && draft->ranges[index - 1].code > module->code; --index)
    draft->ranges[index] = draft->ranges[index - 1];
  draft->ranges[index] = (struct acs_range){module->code, module->code_size, module};
}

static bool object_holds(const struct dl_phdr_info *object, uint64_t address) {
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    if (segment->p_type == PT_LOAD &&
        address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz)
      return true;
  }
  return false;
}

struct search {
  struct acs_registry *draft;
  uint64_t inside;
};

static int add_object(struct dl_phdr_info *object, size_t size, void *argument) {
  (void)size;
  const struct search *search = argument;
  const bool wanted = object_holds(object, search->inside);
  /* The first call takes every object, since constructors call into libraries whose own have not
   * run yet. A later one must not: it could meet a library that is being closed. */
  if (!wanted && search->draft->generation != 0)
    return 0;
  const struct acs_module *module = acs_index_module(object);
  if (module != NULL)
    insert(search->draft, module);
  else if (wanted)
    acs_unusable_module(object->dlpi_name, "the linker has dropped its frame table or its note");
  return 0;
}

void acs_register_module(const void *inside) {
  if (acs_find_module((uint64_t)inside) != NULL)
    return;
  struct search search = {begin_draft(), (uint64_t)inside};
  search.draft->has_sme = (getauxval(AT_HWCAP2) & HWCAP2_SME) != 0;
  drop_closed_modules(search.draft);
  dl_iterate_phdr(add_object, &search);
  publish(search.draft);
}

void __acs_module_close(const void *inside) {
  const struct acs_module *module = acs_find_module((uint64_t)inside);
  if (module == NULL || acs_registry.exiting)
    return;
  struct acs_registry *draft = begin_draft();
  /* The program's destructors run before any library's, and from then on nothing is unmapped. */
  draft->exiting = module->is_program;
  for (uint64_t index = 0; index < draft->count; ++index)
    if (draft->ranges[index].module == module && !draft->exiting)
      draft->ranges[index].code_size = 0;
  publish(draft);
}
