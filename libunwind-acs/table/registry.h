/* Finds the frame table's entry for an address, through read-only memory alone.
 *
 * The dynamic linker's lists are writable, so a write to them could make an instrumented frame
 * pass for an uninstrumented one. This registry is never writable: registry.c replaces it whole,
 * and has the rules by which modules come and go. */
#ifndef ACS_REGISTRY_H
#define ACS_REGISTRY_H

#include "base/read_only.h"
#include "table/module_index.h"
#include "table/registry_offsets.h"

#include <linux/futex.h>

struct acs_range {
  uint64_t code;
  uint64_t code_size;
  const struct acs_module *module;
};

#define ACS_MAX_MODULES 5000
#define ACS_GUESSES 4096
#define ACS_GUESS_SHIFT 16
#define ACS_GUESS_UNIT 8
#define ACS_FIRST_INDEX_WORDS (ACS_LARGEST_PAGE / sizeof(uint32_t))

/* For each 64 KiB of code, modulo their number, the module to try before searching: its distance
 * from this structure, whose own first two words read as a module without code. */
struct acs_guesses {
  uint64_t generation; /* 0 once they are discarded */
  uint64_t no_code;
  uint16_t of[ACS_GUESSES];
};

struct acs_registry {
  uint64_t generation;
  uint64_t count;
  uint32_t policy;
  bool has_sme;
  bool has_mte;
  uint32_t lasting_policy; /* the part that comes from no module */
  uint32_t slots;          /* how many of `modules` have ever been used */
  const struct acs_module *program;
  struct acs_range ranges[ACS_MAX_MODULES]; /* sorted */

  ACS_OWN_PAGES struct acs_guesses guesses;
  /* A module keeps its slot, so a walk may hold on to it while the registry changes. */
  ACS_OWN_PAGES struct acs_module modules[ACS_MAX_MODULES];

  /* Not replaced with the rest: room for the buckets of the first generation. */
  ACS_OWN_PAGES uint32_t first_indexes[ACS_FIRST_INDEX_WORDS];
};

_Static_assert(offsetof(struct acs_registry, has_sme) == ACS_REGISTRY_HAS_SME, "see the assembly");
_Static_assert(offsetof(struct acs_guesses, no_code) == offsetof(struct acs_module, code_size),
               "a guess of 0 must hold no address");
_Static_assert(ACS_LARGEST_PAGE + ACS_MAX_MODULES * sizeof(struct acs_module) <=
                   (size_t)UINT16_MAX * ACS_GUESS_UNIT,
               "a guess must reach every module");

extern ACS_HIDDEN struct acs_registry acs_registry;

/* Holds no address: the value that a walk's `recent` module starts with. */
extern ACS_HIDDEN const struct acs_module acs_no_module;

/* Zeros: the layout, without rows, of every entry that has none. */
extern ACS_HIDDEN const uint8_t acs_frameless[];

ACS_INLINE bool acs_policy_has(uint32_t policy) { return (acs_registry.policy & policy) != 0; }

ACS_INLINE const struct acs_module *acs_search_modules(uint64_t address) {
  const struct acs_range *range = acs_registry.ranges;
  for (uint64_t left = acs_registry.count; left > 1; left -= left / 2)
    if (range[left / 2].code <= address)
      range += left / 2;
  return address - range->code < range->code_size ? range->module : NULL;
}

ACS_INLINE bool acs_needs_confirmation(const struct acs_module *module) {
  return module->state > (acs_registry.guesses.generation != 0 ? ACS_OPEN : ACS_PERMANENT);
}

/* Whether the first word of the module's table is still in its place. The kernel compares it, for a
 * futex operation that wakes and moves nobody: what lies there may be unmapped at any moment. The
 * callers have no register to spare and may not spill, so theirs wait in vector registers. */
ACS_INLINE bool acs_is_still_mapped(const struct acs_module *module) {
  bool is_gone = false;
  __asm__ volatile(".arch_extension fp\n"
                   "fmov d16, x0; fmov d17, x1; fmov d18, x2; fmov d19, x3\n"
                   "fmov d20, x4; fmov d21, x5; fmov d22, x8\n"
                   "mov x8, %[module]\n"
                   "ldr x0, [x8, %[entries]]\n"
                   "ldr w5, [x8, %[witness]]\n"
                   "mov x1, %[compare]; mov x2, 0; mov x3, 0; mov x4, x0; mov x8, %[futex]\n"
                   "svc 0\n"
                   "cmn x0, %[differs]\n"
                   "ccmn x0, %[unmapped], 4, ne\n"
                   "fmov x0, d16; fmov x1, d17; fmov x2, d18; fmov x3, d19\n"
                   "fmov x4, d20; fmov x5, d21; fmov x8, d22"
                   : "=@cceq"(is_gone)
                   : [module] "r"(module), [entries] "i"(offsetof(struct acs_module, entries)),
                     [witness] "i"(offsetof(struct acs_module, witness)),
                     [compare] "i"(FUTEX_CMP_REQUEUE_PRIVATE), [futex] "i"(SYS_futex),
                     [differs] "i"(EAGAIN), [unmapped] "i"(EFAULT)
                   : "v16", "v17", "v18", "v19", "v20", "v21", "v22");
  return !is_gone;
}

/* Another thread's dlopen or dlclose may have replaced the registry under a search. */
ACS_INLINE bool acs_is_still(const uint64_t *current, uint64_t generation) {
  __atomic_thread_fence(__ATOMIC_ACQUIRE);
  return generation == __atomic_load_n(current, __ATOMIC_RELAXED);
}

/* An address as a place in a module's code. */
struct acs_position {
  const struct acs_module *module; /* NULL if none holds it */
  uint64_t offset;
};

ACS_INLINE struct acs_position acs_locate(uint64_t address) {
  /* Opaque, or the compiler would build each field's address anew. */
  const struct acs_guesses *guesses = &acs_registry.guesses;
  __asm__ volatile("" : "+r"(guesses));
  uint64_t generation = __atomic_load_n(&guesses->generation, __ATOMIC_ACQUIRE);
  const uint64_t guess = guesses->of[(address >> ACS_GUESS_SHIFT) % ACS_GUESSES];
  const struct acs_module *module =
      (const struct acs_module *)((uintptr_t)guesses + guess * ACS_GUESS_UNIT);
  __asm__("" : "+r"(module)); /* or what is assumed of it below would be lost */
  const uint64_t offset = address - module->code;
  if (acs_likely(offset < module->code_size) &&
      acs_likely(acs_is_still(&guesses->generation, generation))) {
    __builtin_assume(module != NULL);
    return (struct acs_position){module, offset};
  }
  do {
    generation = __atomic_load_n(&acs_registry.generation, __ATOMIC_ACQUIRE);
    module = acs_search_modules(address);
    if (acs_unlikely(module != NULL) && acs_needs_confirmation(module) &&
        !acs_is_still_mapped(module))
      module = NULL;
  } while (acs_unlikely(!acs_is_still(&acs_registry.generation, generation)));
  return (struct acs_position){module, module != NULL ? address - module->code : 0};
}

ACS_INLINE const struct acs_module *acs_find_module(uint64_t address) {
  return acs_locate(address).module;
}

/* The .eh_frame_hdr of the protected module that holds `address`; zeros if there is none. Unlike
 * what _dl_find_object says, this is a fact. */
ACS_INLINE struct acs_extent acs_find_eh_frame_hdr(uint64_t address) {
  const struct acs_module *module = acs_find_module(address);
  return module != NULL ? module->eh_frame_hdr : (struct acs_extent){0, 0};
}

ACS_INLINE bool acs_entry_holds(const struct acs_entry *entry, uint64_t address) {
  /* No function has 2 GiB, so this is both fields in one instruction. */
  return address - acs_code_of(entry) < (uint64_t)(int64_t)(int32_t)entry->code_size;
}

ACS_INLINE const struct acs_entry *acs_search_bucket(const uint32_t *buckets, uint64_t index,
                                                     const struct acs_entry *entries,
                                                     uint32_t entry_size, uint64_t address) {
  const struct acs_entry *entry =
      (const struct acs_entry *)((const char *)entries + (uint64_t)buckets[index] * entry_size);
  /* These keep the compiler from computing either address twice, or ahead of need. */
  __asm__("" : "+r"(entry));
  if (acs_likely(acs_entry_holds(entry, address)))
    return entry;
  __asm__("" : "+r"(index));
  const uint32_t *bucket = &buckets[index];
  if (acs_likely(bucket[0] < bucket[1] && acs_entry_holds(entry + 1, address)))
    return entry + 1;
  for (uint64_t low = bucket[0] + 2, high = bucket[1]; low <= high;) {
    uint64_t middle = (low + high) / 2;
    /* An empty entry says nothing about its neighbours. */
    if (acs_unlikely(entries[middle].code_size == 0))
      middle = low;
    entry = &entries[middle];
    if (acs_likely(acs_entry_holds(entry, address)))
      return entry;
    if (middle == low || acs_code_of(entry) < address)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return NULL;
}

ACS_INLINE const struct acs_entry *acs_find_entry_at(struct acs_position position,
                                                     uint64_t address) {
  const struct acs_module *module = position.module;
  return acs_search_bucket(module->buckets, position.offset >> module->bucket_shift,
                           module->entries, sizeof(struct acs_entry), address);
}

ACS_INLINE const struct acs_entry *acs_find_entry(uint64_t address) {
  const struct acs_position position = acs_locate(address);
  return position.module != NULL ? acs_find_entry_at(position, address) : NULL;
}

/* `*recent` saves finding the module from one frame to the next. It must stay in a register. */
ACS_INLINE const struct acs_entry *acs_find_entry_near(uint64_t address,
                                                       const struct acs_module **recent) {
  struct acs_position position = {*recent, address - (*recent)->code};
  if (acs_unlikely(position.offset >= (*recent)->code_size)) {
    position = acs_locate(address);
    if (position.module == NULL)
      return NULL;
    *recent = position.module;
  }
  return acs_find_entry_at(position, address);
}

/* The same for a loop with registers to spare, which keeps the module's numbers in them. */
struct acs_near {
  uint64_t code;
  uint64_t code_size;
  uint64_t bucket_shift;
  const struct acs_entry *entries;
  const uint32_t *buckets;
  uint32_t entry_size;
};
#define ACS_NEAR_NOTHING ((struct acs_near){0})

ACS_INLINE const struct acs_entry *acs_find_entry_from(uint64_t address, struct acs_near *near) {
  if (acs_unlikely(address - near->code >= near->code_size)) {
    const struct acs_module *module = acs_find_module(address);
    if (module == NULL)
      return NULL;
    *near = (struct acs_near){module->code,    module->code_size, module->bucket_shift,
                              module->entries, module->buckets,   sizeof(struct acs_entry)};
    /* Or the loop would compute these two each time. */
    __asm__("" : "+r"(near->buckets), "+r"(near->entry_size));
  }
  return acs_search_bucket(near->buckets, (address - near->code) >> near->bucket_shift,
                           near->entries, near->entry_size, address);
}

ACS_INLINE const struct acs_layout *acs_layout_of(const struct acs_entry *entry) {
  return (const struct acs_layout *)(acs_likely(entry->layout != 0) ? acs_follow(&entry->layout)
                                                                    : (uintptr_t)acs_frameless);
}

/* These three need ACS_FRAME_HAS_HANDLER. */
ACS_INLINE const struct acs_handler *acs_handler_of(const struct acs_entry *entry) {
  return (const struct acs_handler *)acs_follow(&entry->layout) - 1;
}

ACS_INLINE uint64_t acs_personality_of(const struct acs_entry *entry) {
  const struct acs_handler *handler = acs_handler_of(entry);
  return *(const uint64_t *)((uintptr_t)handler + (uintptr_t)(intptr_t)handler->personality);
}

ACS_INLINE const uint8_t *acs_lsda_of(const struct acs_entry *entry) {
  const struct acs_handler *handler = acs_handler_of(entry);
  return (const uint8_t *)handler + offsetof(struct acs_handler, lsda) + handler->lsda;
}

/* Each module's first constructor and last destructor call these with an address of its own. An odd
 * one says that the module's ELF header follows, which releases before 0.3.0 did not pass. */
ACS_EXPORT void __acs_module_open(uint64_t inside, const void *header);
ACS_EXPORT void __acs_module_close(const void *inside);

/* __acs_module_open, once the CPU is known to be able to run it. `header` may be NULL. */
void acs_register_module(uint64_t inside, const void *header);

/* Lists the objects that are loaded, unless that has been done. */
void acs_start_registry(void);

#endif
