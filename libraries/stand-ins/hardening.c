// What GCC 14's -fstrub and -fharden-control-flow-redundancy call.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// These three have no frame, so SP is their caller's. The watermark is the lowest SP seen.
static inline __attribute__((always_inline)) uintptr_t stack_pointer(void) {
  uintptr_t sp = 0;
  __asm__ volatile("mov %0, sp" : "=r"(sp));
  return sp;
}

void __strub_enter(uintptr_t *watermark) { *watermark = stack_pointer(); }

void __strub_update(uintptr_t *watermark) {
  if (stack_pointer() < *watermark)
    *watermark = stack_pointer();
}

void __strub_leave(const uintptr_t *watermark) {
  const uintptr_t lowest = *watermark;
  for (uintptr_t at = stack_pointer(); at > lowest; at -= sizeof at)
    ((volatile uintptr_t *)at)[-1] = 0;
}

// `graph` has two lists for each block, of its predecessors and of its successors. A list is pairs
// of a mask and an index into `visited`, and ends with a mask of 0.
void __hardcfr_check(size_t blocks, const uint32_t *visited, const uint32_t *graph) {
  for (size_t list = 0; list < 2 * blocks; list++, graph++) {
    const size_t block = list / 2;
    bool has_visited_neighbour = false;
    for (; graph[0] != 0; graph += 2)
      has_visited_neighbour |= (visited[graph[1]] & graph[0]) != 0;
    if ((visited[block / 32] >> block % 32 & 1) && !has_visited_neighbour)
      __builtin_trap();
  }
}
