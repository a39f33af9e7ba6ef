/* Finds memory for exceptions. These are weak and are called by their public names, since a program
 * that must not use the heap defines its own. */
#include "cxa.h"

#include <stdlib.h>
#include <string.h>

/* libc++abi's allocator, which falls back on a reserve when the heap is exhausted. */
void *acs_allocate(size_t size) __asm__("_ZN10__cxxabiv130__aligned_malloc_with_fallbackEm");
void acs_free(void *block) __asm__("_ZN10__cxxabiv128__aligned_free_with_fallbackEPv");

#define ALIGNMENT _Alignof(struct acs_header)

/* Some allocators align to 8 bytes only. */
static __attribute__((cold, noinline)) void *allocate_instead_of(void *unusable, size_t size) {
  free(unusable);
  void *block = acs_allocate(size);
  if (block == NULL)
    acs_std_terminate();
  return block;
}

ACS_INLINE struct acs_header *allocate_header(size_t object_size) {
  const size_t size = (sizeof(struct acs_header) + object_size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  if (size <= object_size)
    acs_std_terminate();
  struct acs_header *header = malloc(size);
  /* Hides the result from the compiler, which takes its alignment for granted. */
  __asm__("" : "+r"(header));
  if (header == NULL || (uintptr_t)header % ALIGNMENT != 0)
    header = allocate_instead_of(header, size);
  memset(header, 0, sizeof *header);
  return header;
}

ACS_INLINE void free_header(struct acs_header *header) {
  acs_erase_seals(header);
  acs_free(header);
}

ACS_REPLACEABLE void *__cxa_allocate_exception(size_t size) { return allocate_header(size) + 1; }

ACS_REPLACEABLE void *__cxa_allocate_dependent_exception(void) { return allocate_header(0); }

ACS_REPLACEABLE void __cxa_free_exception(void *object) { free_header(acs_header_before(object)); }

ACS_REPLACEABLE void __cxa_free_dependent_exception(void *header) { free_header(header); }
