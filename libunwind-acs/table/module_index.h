/* Indexes one module's frame table by address. */
#ifndef ACS_MODULE_INDEX_H
#define ACS_MODULE_INDEX_H

#include "acs_rows.h"
#include "base/internal.h"

struct acs_extent {
  uint64_t begin;
  uint64_t size;
};

/* One program or shared library, in read-only memory.
 *
 * An empty function shares its address with a neighbour, so the linker may put its entry out of
 * order. Such an entry holds no address and no bucket names it. The others are sorted. */
struct acs_module {
  uint64_t code;
  uint64_t code_size;
  const struct acs_entry *entries;
  uint64_t bucket_shift;
  struct acs_extent eh_frame_hdr; /* zeros if it has none */
  size_t mapping_size; /* 0 if it has no mapping of its own */
  uint32_t policy;
  bool is_program;
  /* For each 2^bucket_shift bytes of code, the last entry that starts at or before them. */
  uint32_t buckets[];
};

ACS_INLINE uint64_t acs_code_of(const struct acs_entry *entry) { return acs_follow(&entry->code); }

struct acs_index_plan {
  const struct acs_entry *entries; /* the first and the last are not empty */
  uint32_t count;
  uint64_t code_size;
  uint64_t bucket_shift;
  size_t size; /* of the module with its buckets */
};

/* The count is 0 if every entry is empty. */
struct acs_index_plan acs_plan_index(const struct acs_entry *entries, uint32_t count);

/* Fills `plan->size` zeroed bytes. Returns false if entries are out of order or overlap. */
bool acs_build_index(struct acs_module *module, const struct acs_index_plan *plan);

#endif
