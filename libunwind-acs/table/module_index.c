#include "table/module_index.h"

/* Keeps the index of a very large module at 256 KiB; its buckets then hold more entries. */
#define MAX_BUCKETS 0x10000

/* Every start-up fills buckets, so it is done four at a time. */
typedef uint32_t four_buckets __attribute__((vector_size(16), aligned(4)));

/* May write three buckets beyond `end`, which it returns. */
static uint32_t *fill(uint32_t *bucket, uint32_t *end, uint32_t index) {
#pragma clang loop unroll(disable)
  for (; bucket < end; bucket += 4)
    *(four_buckets *)bucket = (four_buckets){index, index, index, index};
  return end;
}

static uint64_t count_buckets(const struct acs_index_plan *plan) {
  return (plan->code_size >> plan->bucket_shift) + 2;
}

struct acs_index_plan acs_plan_index(const struct acs_entry *entries, uint32_t count) {
  for (; count != 0 && entries->code_size == 0; --count)
    ++entries;
  while (count != 0 && entries[count - 1].code_size == 0)
    --count;
  struct acs_index_plan plan = {.entries = entries, .count = count, .bucket_shift = 2};
  if (count == 0)
    return plan;
  const struct acs_entry *last = &entries[count - 1];
  plan.code_size = acs_code_of(last) + last->code_size - acs_code_of(entries);
  while (plan.code_size >> plan.bucket_shift > MAX_BUCKETS ||
         plan.code_size >> plan.bucket_shift > 8 * (uint64_t)count)
    ++plan.bucket_shift;
  plan.words = count_buckets(&plan) + 3;
  return plan;
}

bool acs_build_index(struct acs_module *module, const struct acs_index_plan *plan,
                     uint32_t *buckets) {
  const struct acs_entry *entries = plan->entries;
  const uint64_t code = acs_code_of(entries);
  const uint64_t code_size = plan->code_size;
  const uint64_t shift = plan->bucket_shift;
  module->code = code;
  module->code_size = code_size;
  module->entries = entries;
  module->buckets = buckets;
  module->bucket_shift = shift;
  module->one_bucket[1] = plan->count - 1;
  if ((int64_t)code_size < 0)
    return false;

  uint32_t *bucket = buckets;
  uint32_t previous = 0;
  uint64_t end_of_previous = entries->code_size;
  for (uint32_t index = 1; index < plan->count; ++index) {
    const uint64_t offset = acs_code_of(&entries[index]) - code;
    const uint64_t size = entries[index].code_size;
    /* A linker that folds identical functions may keep the entries of both. */
    if (size == 0 || (offset + size == end_of_previous && size == entries[previous].code_size))
      continue;
    if (offset < end_of_previous || offset > code_size)
      return false;
    bucket = fill(bucket, &buckets[((offset - 1) >> shift) + 1], previous);
    previous = index;
    end_of_previous = offset + size;
  }
  fill(bucket, &buckets[count_buckets(plan)], previous);
  return true;
}
