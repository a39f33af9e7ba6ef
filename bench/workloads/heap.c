// Counts every allocation in the process, by standing in front of glibc's allocator.
#include "workload.h"

#include <errno.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

size_t acs_allocations, acs_allocated_bytes;

static size_t counted(size_t size) {
  acs_allocations++;
  acs_allocated_bytes += size;
  return size;
}

void *malloc(size_t size) { return __libc_malloc(counted(size)); }

void *calloc(size_t count, size_t size) {
  counted(count * size);
  return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size) { return __libc_realloc(memory, counted(size)); }

void *memalign(size_t alignment, size_t size) { return __libc_memalign(alignment, counted(size)); }

void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }

int posix_memalign(void **memory, size_t alignment, size_t size) {
  *memory = memalign(alignment, size);
  return *memory ? 0 : ENOMEM;
}
