#include "base/allocation.h"

#include "base/failure.h"

#include <stdlib.h>
#include <string.h>

void *acs_checked(void *memory) {
  if (!memory)
    acs_give_up("out of memory");
  return memory;
}

void *acs_zeroed(size_t count, size_t size) { return acs_checked(calloc(count ? count : 1, size)); }

char *acs_copy_name(const char *name) { return name ? acs_checked(strndup(name, 1024)) : NULL; }

// The capacity is not stored: it is at least the count rounded up to a power of two.
void *acs_make_room(void *items, size_t count, size_t size) {
  if ((count & (count - 1)) != 0)
    return items;
  return acs_checked(reallocarray(items, count ? 2 * count : 1, size));
}

static uint64_t key_of(const void *items, size_t index, size_t size) {
  return *(const uint64_t *)((const char *)items + index * size);
}

// A radix sort, to be stable and to take linear time.
void acs_sort_by_key(void *items, size_t count, size_t size) {
  uint64_t varying = 0;
  for (size_t i = 1; i < count; i++)
    varying |= key_of(items, i, size) ^ key_of(items, 0, size);
  char *sorted = acs_zeroed(count, size);
  for (unsigned shift = 0; shift < 64; shift += 8) {
    if ((varying >> shift & 0xff) == 0)
      continue;
    size_t starts[257] = {0};
    for (size_t i = 0; i < count; i++)
      starts[(key_of(items, i, size) >> shift & 0xff) + 1]++;
    for (size_t digit = 1; digit < 256; digit++)
      starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++)
      memcpy(sorted + size * starts[key_of(items, i, size) >> shift & 0xff]++,
             (const char *)items + i * size, size);
    memcpy(items, sorted, count * size);
  }
  free(sorted);
}

size_t acs_count_below(const void *items, size_t count, size_t size, uint64_t key) {
  size_t low = 0;
  while (low < count) {
    const size_t middle = low + (count - low) / 2;
    if (key_of(items, middle, size) < key)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}
