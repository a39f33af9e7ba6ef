/* Which part of a stack may be read. A pointer that came from memory can lead anywhere, and a
 * crash reporter must get an error for it, not a second crash. */
#ifndef ACS_STACK_H
#define ACS_STACK_H

#include "base/system.h"

/* Memory that is known to be readable. A frame whose SP is below `end` has it above `low`. */
struct acs_stack {
  uint64_t low;
  uint64_t end;
};

/* As `end`, while SP has come from the live one by nothing but read-only frame sizes. */
#define ACS_BEYOND_DOUBT UINT64_MAX

/* Of a thread that our pthread_create started, or else 0. A forged value can only cause a fault. */
extern ACS_HIDDEN ACS_THREAD_LOCAL uint64_t acs_thread_stack_size;
ACS_EXPORT extern void *__libc_stack_end;

/* Neither Linux nor QEMU maps anything else this close below the main thread's first frame. */
#define ACS_MAIN_STACK_REACH (UINT64_C(6) << 20)

/* The top of the thread's stack, or of the main one, if a mapped address lies on it; or else 0. */
ACS_INLINE uint64_t acs_known_top(uint64_t address) {
  const uint64_t main_top = (uint64_t)ACS_READ_ONCE(__libc_stack_end);
  if (main_top - address < ACS_MAIN_STACK_REACH)
    return main_top;
  /* glibc puts a thread's descriptor at the top of its stack. In C, the compiler would hoist the
   * addresses out of a walk's loop, and have to spill them. */
  uint64_t descriptor = 0;
  uint64_t size = 0;
  __asm__ volatile("mrs %0, tpidr_el0\n"
                   "adrp %1, :gottprel:acs_thread_stack_size\n"
                   "ldr %1, [%1, :gottprel_lo12:acs_thread_stack_size]\n"
                   "ldr %1, [%0, %1]"
                   : "=r"(descriptor), "=r"(size));
  return descriptor - address < size ? descriptor : 0;
}

/* With MTE the kernel checks a pointer's tag, as the CPU would. But unless the thread has asked for
 * tagged addresses, it rejects a tag that the CPU would ignore. */
ACS_INLINE bool acs_can_load(uint64_t address) {
#pragma clang loop unroll(disable)
  for (; !acs_is_readable(address); address = address << 8 >> 8)
    if (address >> 56 == 0)
      return false;
  return true;
}

/* What follows from the readability of `low` to `high`. */
ACS_INLINE struct acs_stack acs_stack_around(uint64_t low, uint64_t high) {
  const uint64_t page_end = ((high - 1) | (ACS_PAGE - 1)) + 1;
  const uint64_t top = acs_known_top(low);
  return (struct acs_stack){low & ~(uint64_t)(ACS_PAGE - 1), top > page_end ? top : page_end};
}

/* The next SP is about to be computed from a value that came from memory. If this one is still
 * beyond doubt, the word below it belongs to a callee. */
ACS_INLINE void acs_doubt_stack(struct acs_stack *stack, uint64_t sp) {
  if (stack->end == ACS_BEYOND_DOUBT)
    *stack = acs_stack_around(sp - 8, sp);
}

/* Whether `low` to `high`, a page further at most, can be read. Every read of a frame is covered by
 * this, and it makes a system call only off the known stack. */
ACS_INLINE bool acs_stack_holds(struct acs_stack *stack, uint64_t low, uint64_t high) {
  /* Minus one, so that a sum which has wrapped to 0 is not taken for readable. */
  if (acs_likely(high - 1 < stack->end && low >= stack->low))
    return low <= high;
  const bool one_page = (low ^ (high - 1)) < ACS_PAGE;
  if (!acs_can_load(low) || (!one_page && !acs_can_load(high - 1)))
    return false;
  *stack = acs_stack_around(low, high);
  return true;
}

/* For an SP that may be anywhere. */
ACS_INLINE void acs_move_stack(struct acs_stack *stack, uint64_t sp) {
  if (sp < stack->low || sp > stack->end)
    *stack = (struct acs_stack){0, 0};
}

ACS_INLINE bool acs_load_word(struct acs_stack *stack, uint64_t address, uint64_t *word) {
  typedef uint64_t __attribute__((aligned(1))) loose64;
  if (!acs_stack_holds(stack, address, address + 8))
    return false;
  *word = *(const volatile loose64 *)address;
  return true;
}

#endif
