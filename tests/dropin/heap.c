/* Stands in front of the allocator, since QEMU ignores limits on the address space. */
#include "heap.h"

#include <errno.h>
#include <stddef.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

volatile unsigned long heap_requests;
volatile bool heap_is_exhausted;

static bool grant(void) {
  ++heap_requests;
  return !heap_is_exhausted;
}

void *malloc(size_t size) { return grant() ? __libc_malloc(size) : NULL; }
void *calloc(size_t count, size_t size) { return grant() ? __libc_calloc(count, size) : NULL; }
void *realloc(void *block, size_t size) { return grant() ? __libc_realloc(block, size) : NULL; }

void *aligned_alloc(size_t alignment, size_t size) {
  return grant() ? __libc_memalign(alignment, size) : NULL;
}

int posix_memalign(void **block, size_t alignment, size_t size) {
  *block = aligned_alloc(alignment, size);
  return *block != NULL ? 0 : ENOMEM;
}
