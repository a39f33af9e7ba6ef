/* Blocks of a power of two in size, with a list of unused ones for each. A fork at any moment
 * leaves the child a pool that has at worst lost a block. */
#include "foreign/pool.h"

#include "base/violation.h"

#include <sys/mman.h>

enum { CHUNK_SIZE = 1 << 16, ALIGNMENT = 8 };

struct chunk {
  size_t used;
  char bytes[CHUNK_SIZE - sizeof(size_t)];
};

/* The first needs no system call: every static program registers its own frames. */
static struct chunk first_chunk;
static struct chunk *chunk = &first_chunk;
static void *unused[64];

static void *map(size_t size) {
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED)
    acs_fatal("no memory to register a table of frames");
  return memory;
}

void *acs_pool_take_fresh(size_t size) {
  if (size > CHUNK_SIZE / 4)
    return map(size);
  if (size > sizeof chunk->bytes - chunk->used)
    __atomic_store_n(&chunk, map(CHUNK_SIZE), __ATOMIC_RELEASE);
  void *block = chunk->bytes + chunk->used;
  chunk->used += (size + ALIGNMENT - 1) & -(size_t)ALIGNMENT;
  return block;
}

static unsigned order_of(size_t size) {
  return 64 - (unsigned)__builtin_clzll((size - 1) | (ALIGNMENT - 1));
}

void *acs_pool_take(size_t size) {
  const unsigned order = order_of(size);
  void **block = unused[order];
  if (block == NULL)
    return acs_pool_take_fresh((size_t)1 << order);
  __atomic_store_n(&unused[order], *block, __ATOMIC_RELEASE);
  return block;
}

void acs_pool_give_back(void *block, size_t size) {
  *(void **)block = unused[order_of(size)];
  __atomic_store_n(&unused[order_of(size)], block, __ATOMIC_RELEASE);
}
