// Allocation. Running out of memory ends the process, by acs_give_up.
#ifndef ACS_CHECK_ALLOCATION_H
#define ACS_CHECK_ALLOCATION_H

#include <stddef.h>
#include <stdint.h>

// Returns the result of an allocation unless it is null.
__attribute__((returns_nonnull)) void *acs_checked(void *memory);

__attribute__((returns_nonnull)) void *acs_zeroed(size_t count, size_t size);

// A copy of at most the first kilobyte of a name, since many symbols can share one huge string.
// Null stays null.
char *acs_copy_name(const char *name);

// A growing array that starts out zeroed.
#define ACS_ARRAY(type)                                                                            \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count;                                                                                  \
  }

__attribute__((returns_nonnull)) void *acs_make_room(void *items, size_t count, size_t size);

// The arguments after `array` initialize the new item.
#define ACS_APPEND(array, ...)                                                                     \
  do {                                                                                             \
    (array).items = acs_make_room((array).items, (array).count, sizeof *(array).items);            \
    (array).items[(array).count] = (__typeof__(*(array).items)){__VA_ARGS__};                      \
    (array).count++;                                                                               \
  } while (0)

#define ACS_PUSH(array, item)                                                                      \
  do {                                                                                             \
    ACS_APPEND(array, 0);                                                                          \
    (array).items[(array).count - 1] = (item);                                                     \
  } while (0)

// These two take arrays whose items begin with a uint64_t key.
#define ACS_SORT(array) acs_sort_by_key((array).items, (array).count, sizeof *(array).items)
#define ACS_COUNT_BELOW(array, key)                                                                \
  acs_count_below((array).items, (array).count, sizeof *(array).items, key)

void acs_sort_by_key(void *items, size_t count, size_t size);
size_t acs_count_below(const void *items, size_t count, size_t size, uint64_t key);

#endif
