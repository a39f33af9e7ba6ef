/* A module's life in the registry. enum acs_module_state has the states, and these are the rules:
 *
 * 1. The registry starts with every object that is loaded by then, since constructors call into
 *    libraries whose own have not run yet. Those that can never be unloaded are PERMANENT.
 * 2. Any other becomes OPEN by its first constructor, and replaces whatever its code overlaps.
 * 3. Its last destructor makes it CLOSING. Its policy ends there, but its frames stay protected:
 *    other destructors may call it, and at exit it is never unmapped.
 * 4. Nothing tells us of the unmapping. So each look-up confirms a CLOSING module, and each change
 *    of the registry drops those that are gone.
 * 5. If there is no memory to record a closing, the guesses are discarded instead. That makes every
 *    OPEN module DOUBTED: confirmed like a CLOSING one, with its policy still in force.
 * 6. A change appears whole or not at all, and memory is unmapped only after the change that ends
 *    its use. So a reader, a signal handler or a forked child always meets a registry that works.
 */
#include "table/registry.h"

#include "base/cpu.h"
#include "base/lock.h"
#include "base/violation.h"
#include "fallback/fallback.h"
#include "table/module.h"
#include "table/notes.h"
#include "table/objects.h"
#include "table/segments.h"

#include <asm/hwcap.h>

struct acs_registry acs_registry;
const struct acs_module acs_no_module = {0};
const uint8_t acs_frameless[sizeof(struct acs_layout) + 1] = {0};

static struct acs_lock writer;

static void require(bool has_worked) {
  if (!has_worked)
    acs_fatal("mmap, mprotect or mremap failed while registering a frame table");
}

/* The next generation, while it is being written. */
struct draft {
  struct acs_registry *registry;
  size_t size;
  uint32_t dropped; /* the first of a list of slots, plus one; see next_dropped */
};

/* The draft's copy of a module. */
static struct acs_module *drafted(const struct draft *draft, const struct acs_module *module) {
  return (struct acs_module *)((char *)draft->registry +
                               ((uintptr_t)module - (uintptr_t)&acs_registry));
}

static bool are_guesses_discarded(void) {
  return __atomic_load_n(&acs_registry.guesses.generation, __ATOMIC_RELAXED) == 0;
}

/* Copies all but the ranges, and leaves room for one more module. Returns false without memory. */
static bool begin_draft(struct draft *draft) {
  const size_t used = acs_registry.slots * sizeof(struct acs_module);
  const size_t needed = offsetof(struct acs_registry, modules) + used + sizeof(struct acs_module);
  const size_t size = (needed + ACS_LARGEST_PAGE - 1) & ~(size_t)(ACS_LARGEST_PAGE - 1);
  struct acs_registry *next = acs_map_draft(size);
  if (next == NULL)
    return false;
  *draft = (struct draft){next, size, 0};
  next->generation = acs_registry.generation;
  next->has_sme = acs_registry.has_sme;
  next->has_mte = acs_registry.has_mte;
  next->lasting_policy = next->policy = acs_registry.lasting_policy;
  next->slots = acs_registry.slots;
  next->program = acs_registry.program;
  acs_copy_to_draft(&next->guesses, &acs_registry.guesses, sizeof next->guesses);
  acs_copy_to_draft(next->modules, acs_registry.modules, used);
  return true;
}

/* Only a module that needs no confirmation may be guessed. */
static void set_guesses(struct acs_registry *next, const struct acs_module *module) {
  const uint16_t own = (uint16_t)(((uintptr_t)module - (uintptr_t)&next->guesses) / ACS_GUESS_UNIT);
  const uint64_t last = (module->code + module->code_size - 1) >> ACS_GUESS_SHIFT;
  for (uint64_t granule = module->code >> ACS_GUESS_SHIFT; granule <= last; ++granule) {
    uint16_t *guess = &next->guesses.of[granule % ACS_GUESSES];
    if (module->state == ACS_PERMANENT || module->state == ACS_OPEN)
      *guess = own;
    else if (*guess == own)
      *guess = 0;
  }
}

static void drop(struct draft *draft, struct acs_module *module) {
  module->state = ACS_FREE;
  module->next_dropped = (uint16_t)draft->dropped;
  draft->dropped = (uint32_t)(module - draft->registry->modules) + 1;
  set_guesses(draft->registry, module);
}

/* Rule 5 in the first draft since. */
static void doubt_open_modules(struct acs_registry *next) {
  for (struct acs_module *module = next->modules; module != &next->modules[next->slots]; ++module)
    if (module->state == ACS_OPEN)
      module->state = ACS_DOUBTED;
    else if (module->state == ACS_PERMANENT)
      set_guesses(next, module);
}

/* Lists the modules that stay, when `subject` is being opened or closed. A closing only looks for
 * those that are gone until it meets another that is not: at exit all are still there. */
static void carry_over(struct draft *draft, const struct acs_module *subject) {
  struct acs_registry *next = draft->registry;
  const bool is_opening = subject->state != ACS_CLOSING;
  const uint64_t begin = subject->code;
  const uint64_t end = is_opening ? begin + subject->code_size : 0;
  if (are_guesses_discarded())
    doubt_open_modules(next);
  const struct draft copy = *draft;
  const struct acs_range *last = &acs_registry.ranges[acs_registry.count];
  struct acs_range *kept = next->ranges;
  uint32_t policy = next->policy;
  bool confirms = true;
  for (const struct acs_range *listed = acs_registry.ranges; listed != last; ++listed) {
    const struct acs_range range = *listed;
    struct acs_module *module = drafted(&copy, range.module);
    bool stays = range.code + range.code_size <= begin || range.code >= end;
    if (acs_unlikely(module->state > ACS_OPEN) && stays && confirms && module != subject) {
      stays = acs_is_still_mapped(module);
      confirms = !stays || is_opening;
    }
    if (acs_likely(stays)) {
      policy |= module->policy;
      *kept++ = range;
    } else {
      drop(draft, module);
    }
  }
  next->policy = policy;
  next->count = (uint64_t)(kept - next->ranges);
}

static struct acs_module *empty_slot(struct acs_registry *next) {
  uint32_t slot = acs_registry.count == next->slots ? next->slots : 0;
  while (slot < next->slots && next->modules[slot].state != ACS_FREE)
    ++slot;
  if (slot == ACS_MAX_MODULES)
    acs_fatal("too many protected libraries are loaded");
  next->modules[slot] = (struct acs_module){0};
  return &next->modules[slot];
}

static void insert(struct acs_registry *next, struct acs_module *module,
                   enum acs_module_state state) {
  const uint32_t slot = (uint32_t)(module - next->modules);
  const uint64_t code = module->code;
  module->state = (uint8_t)state;
  next->slots += slot == next->slots;
  /* Anyone can call a constructor, so a module that comes later cannot weaken the process. */
  if (state != ACS_PERMANENT)
    module->policy &= ~(uint32_t)(ACS_POLICY_ABORT_HANDLER | ACS_POLICY_REPORT_ONLY);
  next->policy |= module->policy;
  struct acs_range *place = &next->ranges[next->count++];
  for (; place != next->ranges && place[-1].code > code; --place)
    place[0] = place[-1];
  *place = (struct acs_range){code, module->code_size, &acs_registry.modules[slot]};
  set_guesses(next, module);
}

static void unmap_index(const struct acs_module *module) {
  if (module->mapping_size != 0)
    acs_unmap(module->buckets, module->mapping_size);
}

static bool publish(const struct draft *draft) {
  struct acs_registry *next = draft->registry;
  next->guesses.generation = ++next->generation;
  if (!acs_replace_with_draft(&acs_registry, next, draft->size))
    return false;
  for (uint32_t slot = draft->dropped; slot != 0;
       slot = acs_registry.modules[slot - 1].next_dropped)
    unmap_index(&acs_registry.modules[slot - 1]);
  return true;
}

/* The dynamic linker lists itself among the objects that it loaded at start-up, and dlopen appends.
 * Returns the last object that is known to be one of those, or NULL in a namespace of dlmopen. */
static const struct link_map *last_of_start_up(const struct link_map *first) {
  const uint64_t loader = __getauxval(AT_BASE);
  if (first->l_name[0] != '\0')
    return NULL;
  for (const struct link_map *listed = first; listed != NULL; listed = listed->l_next)
    if (listed->l_addr == loader)
      return listed;
  return first;
}

/* Rule 1. This generation is written in place, which spares start-up most of its system calls.
 * Returns false if the work has been done meanwhile: a sanitizer's dl_iterate_phdr starts the
 * sanitizer, whose calls of sigaction lead back here. */
static bool take_every_object(struct acs_registry *registry) {
  const struct link_map *own = acs_own_link_map();
  const struct link_map *first = acs_first_link_map();
  const struct link_map *last_to_stay = last_of_start_up(first);
  struct acs_room room = {registry->first_indexes, registry->first_indexes + ACS_FIRST_INDEX_WORDS};
  bool stays = last_to_stay != NULL;
  bool is_before_us = true;
  for (const struct link_map *listed = first; listed != NULL; listed = listed->l_next) {
    struct dl_phdr_info object;
    struct acs_module *module = empty_slot(registry);
    const bool is_program = stays && listed == first;
    is_before_us &= listed != own;
    if (is_before_us && !is_program && acs_is_libc(listed))
      registry->lasting_policy |= ACS_POLICY_JUMPS_ARE_GLIBCS;
    const bool is_described = acs_describe_listed(listed, &object);
    if (ACS_READ_ONCE(registry->generation) != 0)
      return false;
    if (is_described && acs_read_module(&object, module, &room)) {
      module->is_from_start = true;
      insert(registry, module, stays || listed == own ? ACS_PERMANENT : ACS_OPEN);
      registry->program = is_program ? module : registry->program;
    }
    stays &= listed != last_to_stay;
  }
  registry->policy |= registry->lasting_policy;
  return true;
}

static void make_first_generation(void) {
  acs_registry.count = acs_registry.slots = 0; /* a parent may have got halfway */
  if (!acs_has_keys())
    acs_rewrite_modules();
  if (!take_every_object(&acs_registry))
    return;
  const uint64_t features = __getauxval(AT_HWCAP2);
  acs_registry.has_sme = (features & HWCAP2_SME) != 0;
  acs_registry.has_mte = (features & HWCAP2_MTE) != 0;
  acs_registry.guesses.generation = 1;
  __atomic_store_n(&acs_registry.generation, 1, __ATOMIC_RELEASE);
  require(acs_make_read_only(&acs_registry, sizeof acs_registry));
}

void acs_start_registry(void) {
  if (__atomic_load_n(&acs_registry.generation, __ATOMIC_ACQUIRE) != 0)
    return;
  acs_lock_if_threaded(&writer);
  if (acs_registry.generation == 0)
    make_first_generation();
  acs_unlock(&writer);
}

/* Rule 2. */
static bool open_module(const struct dl_phdr_info *object) {
  struct draft draft;
  struct acs_room no_room = {NULL, NULL};
  const uint64_t mask = acs_lock_without_signals(&writer);
  if (!acs_has_keys())
    acs_rewrite_modules();
  require(begin_draft(&draft));
  struct acs_module *module = empty_slot(draft.registry);
  const bool has_table = acs_read_module(object, module, &no_room);
  if (has_table) {
    carry_over(&draft, module);
    insert(draft.registry, module, ACS_OPEN);
    require(publish(&draft));
  }
  acs_unlock_with_signals(&writer, mask);
  return has_table;
}

void acs_register_module(uint64_t inside, const void *header) {
  acs_start_registry();
  const struct acs_module *known = acs_find_module(inside);
  struct dl_phdr_info object;
  bool is_listed = known != NULL && known->is_from_start && !acs_needs_confirmation(known);
  if (!is_listed)
    is_listed = acs_describe_holder(inside, header, &object) && open_module(&object);
  /* The constructor that has called us is in every module's table. */
  if (!is_listed || acs_find_entry(inside) == NULL)
    acs_report_lost_table_at(inside);
}

/* Rule 3. Returns false without memory. Another thread may be using the index, at exit or for a
 * dependency's destructor; if there is none, the module goes on without it. */
static bool close_module(const struct acs_module *open) {
  struct draft draft;
  if (!begin_draft(&draft))
    return false;
  const struct acs_module before = *open;
  struct acs_module *module = drafted(&draft, open);
  const bool drops_index = before.mapping_size != 0 && __libc_single_threaded;
  module->state = ACS_CLOSING;
  module->policy = 0;
  if (drops_index) {
    module->buckets = open->one_bucket;
    module->bucket_shift = 63;
    module->mapping_size = 0;
  }
  set_guesses(draft.registry, module);
  carry_over(&draft, module);
  if (!publish(&draft))
    return false;
  if (drops_index)
    unmap_index(&before);
  return true;
}

/* Rule 5. */
static void discard_guesses(void) { acs_discard(&acs_registry.guesses, ACS_LARGEST_PAGE); }

static bool may_any_close(void) {
  for (uint64_t index = 0; index < acs_registry.count; ++index)
    if (acs_registry.ranges[index].module->state != ACS_PERMANENT)
      return true;
  return false;
}

void __acs_module_close(const void *inside) {
  const struct acs_module *module =
      are_guesses_discarded() ? NULL : acs_find_module((uint64_t)inside);
  if (module == NULL)
    return;
  if (module->state == ACS_PERMANENT) {
    /* Only to save time: the others' destructors follow, and each would make a draft. */
    if (module == acs_registry.program && may_any_close())
      discard_guesses();
    return;
  }
  const uint64_t mask = acs_lock_without_signals(&writer);
  if (!close_module(module)) {
    discard_guesses();
    if (!are_guesses_discarded())
      acs_fatal("mmap and madvise failed while closing a protected library");
  }
  acs_unlock_with_signals(&writer, mask);
}
