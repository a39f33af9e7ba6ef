/* Indexes one module's frame table by address. */
#ifndef ACS_MODULE_INDEX_H
#define ACS_MODULE_INDEX_H

#include "acs_rows.h"
#include "base/internal.h"

struct acs_extent {
  uint64_t begin;
  uint64_t size;
};

/* registry.c has the rules. */
enum acs_module_state {
  ACS_FREE,      /* no module */
  ACS_PERMANENT, /* is never unloaded */
  ACS_OPEN,      /* its last destructor has not run */
  ACS_DOUBTED,   /* that may have run */
  ACS_CLOSING,   /* it has run */
};

/* One program or shared library, in read-only memory.
 *
 * An empty function shares its address with a neighbour, so the linker may put its entry out of
 * order. Such an entry holds no address and no bucket names it. The others are sorted. */
struct acs_module {
  uint64_t code;
  uint64_t code_size;
  const struct acs_entry *entries;
  /* For each 2^bucket_shift bytes of code, the last entry that starts at or before them. */
  const uint32_t *buckets;
  uint64_t bucket_shift;
  struct acs_extent eh_frame_hdr; /* zeros if it has none */
  uint32_t one_bucket[2];         /* an index that needs no memory: the first entry and the last */
  uint32_t mapping_size;          /* 0 if the buckets have no mapping of their own */
  uint32_t policy;
  int32_t witness; /* the first word of the entries */
  uint8_t state;
  bool is_from_start;    /* was listed before its constructor ran */
  uint16_t next_dropped; /* a slot plus one, among those that one change has freed */
};

ACS_INLINE uint64_t acs_code_of(const struct acs_entry *entry) { return acs_follow(&entry->code); }

struct acs_index_plan {
  const struct acs_entry *entries; /* the first and the last are not empty */
  uint32_t count;
  uint64_t code_size;
  uint64_t bucket_shift;
  size_t words; /* that the buckets take */
};

/* The count is 0 if every entry is empty. */
struct acs_index_plan acs_plan_index(const struct acs_entry *entries, uint32_t count);

/* Fills the buckets, and the module's fields for them. Returns false if entries are out of order
 * or overlap. */
bool acs_build_index(struct acs_module *module, const struct acs_index_plan *plan,
                     uint32_t *buckets);

#endif
