/* Keeps the registry in step with dlopen and dlclose. */
#include "table/registry.h"

#include "base/violation.h"
#include "table/notes.h"
#include "table/segments.h"

#include <asm/hwcap.h>
#include <string.h>
#include <sys/auxv.h>

struct acs_registry acs_registry;
const struct acs_module acs_no_module = {0};
const uint8_t acs_frameless[sizeof(struct acs_layout) + 1] = {0};

/* The part of the registry that each draft replaces. */
#define DRAFT_SIZE offsetof(struct acs_registry, first_indexes)

static pid_t drafter;

static void require(bool has_worked) {
  if (!has_worked)
    acs_fatal("mmap, mprotect or mremap failed while registering a frame table");
}

/* The first generation is written in place, which spares start-up most of its system calls. */
static bool is_first(const struct acs_registry *draft) { return draft == &acs_registry; }

static struct acs_registry *begin_draft(void) {
  if (acs_registry.generation == 0)
    return &acs_registry;
  acs_lock_drafts(&drafter);
  struct acs_registry *draft = acs_map_draft(DRAFT_SIZE);
  require(draft != NULL);
  memcpy(draft, &acs_registry,
         offsetof(struct acs_registry, ranges) + acs_registry.count * sizeof(struct acs_range));
  return draft;
}

static void add_guesses(struct acs_registry *draft, uint64_t index) {
  const struct acs_range *range = &draft->ranges[index];
  const uint64_t words = ((uintptr_t)range - (uintptr_t)&draft->empty) / sizeof(uint64_t);
  const uint64_t last = (range->code + range->code_size - 1) >> ACS_GUESS_SHIFT;
  for (uint64_t granule = range->code >> ACS_GUESS_SHIFT; granule <= last; ++granule)
    draft->guesses[granule % ACS_GUESSES] = (uint16_t)words;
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
  if (is_first(draft)) {
    draft->has_sme = (getauxval(AT_HWCAP2) & HWCAP2_SME) != 0;
    draft->is_running = true;
    require(acs_make_read_only(draft, sizeof *draft));
    return;
  }
  require(acs_replace_with_draft(&acs_registry, draft, DRAFT_SIZE));
  acs_unlock_drafts(&drafter);
}

/* An index outlives its module until the next dlopen: destructors also run at exit, when other
 * threads may still be unwinding through the module. */
static void drop_closed_modules(struct acs_registry *draft) {
  uint64_t kept = 0;
  for (uint64_t index = 0; index < draft->count; ++index) {
    const struct acs_range range = draft->ranges[index];
    if (range.code_size != 0)
      draft->ranges[kept++] = range;
    else if (range.module->mapping_size != 0)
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

struct search {
  struct acs_registry *draft;
  uint64_t inside;
  size_t first_indexes_used; /* in words */
};

static struct acs_module *allocate_module(struct search *search, size_t size) {
  const size_t words = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
  if (is_first(search->draft) && search->first_indexes_used + words <= ACS_FIRST_INDEX_WORDS) {
    uint64_t *room = &search->draft->first_indexes[search->first_indexes_used];
    search->first_indexes_used += words;
    return (struct acs_module *)room;
  }
  struct acs_module *module = acs_map_draft(size);
  require(module != NULL);
  module->mapping_size = size;
  return module;
}

static void add_table(struct search *search, const struct dl_phdr_info *object,
                      struct acs_noted_table table) {
  const struct acs_index_plan plan = acs_plan_index(table.entries, table.count);
  if (plan.count == 0)
    acs_report_lost_table(object);
  struct acs_module *module = allocate_module(search, plan.size);
  module->policy = table.policy;
  module->is_program = object->dlpi_name[0] == '\0';
  const ElfW(Phdr) *fdes = acs_find_segment(object, PT_GNU_EH_FRAME);
  if (fdes != NULL)
    module->eh_frame_hdr = (struct acs_extent){object->dlpi_addr + fdes->p_vaddr, fdes->p_memsz};
  if (!acs_build_index(module, &plan))
    acs_unusable_module(object->dlpi_name, "its frame table is not sorted; link it with lld");
  require(module->mapping_size == 0 || acs_make_read_only(module, module->mapping_size));
  insert(search->draft, module);
  acs_complete_relro(object);
}

static int add_object(struct dl_phdr_info *object, size_t size, void *argument) {
  (void)size;
  struct search *search = argument;
  /* The first call takes every object, since constructors call into libraries whose own have not
   * run yet. A later one must not: it could meet a library that is being closed. */
  struct acs_noted_table table;
  if ((is_first(search->draft) || acs_object_holds(object, search->inside, 1)) &&
      acs_find_table(object, &table))
    add_table(search, object, table);
  return 0;
}

static int report_if_inside(struct dl_phdr_info *object, size_t size, void *inside) {
  (void)size;
  if (acs_object_holds(object, (uint64_t)inside, 1))
    acs_report_lost_table(object);
  return 0;
}

void acs_register_module(const void *inside) {
  if (acs_find_module((uint64_t)inside) == NULL) {
    struct search search = {begin_draft(), (uint64_t)inside, 0};
    drop_closed_modules(search.draft);
    dl_iterate_phdr(add_object, &search);
    publish(search.draft);
  }
  /* The constructor that has called us is in every module's table. */
  if (acs_find_entry((uint64_t)inside) == NULL)
    dl_iterate_phdr(report_if_inside, (void *)inside);
}

/* Fresh zeros over the flag's own pages: one system call, where a draft takes four. */
static void stop_running(void) {
  require(mmap(&acs_registry.is_running, ACS_LARGEST_PAGE, PROT_READ,
               MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED);
}

void __acs_module_close(const void *inside) {
  const struct acs_module *module = acs_find_module((uint64_t)inside);
  if (module == NULL || !acs_registry.is_running)
    return;
  /* The program's destructors run before any library's, and from then on nothing is unmapped. */
  if (module->is_program) {
    stop_running();
    return;
  }
  struct acs_registry *draft = begin_draft();
  for (uint64_t index = 0; index < draft->count; ++index)
    if (draft->ranges[index].module == module)
      draft->ranges[index].code_size = 0;
  publish(draft);
}
