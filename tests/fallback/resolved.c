// Code that is hard to rewrite in time, and words that must not be rewritten at all.
#include <stdint.h>

static int seven(void) { return 7; }
static volatile int calls;
static __attribute__((noinline)) void count_call(void) { ++calls; }

// It makes a call, so it has a link, and it runs before any constructor.
static __attribute__((used)) int (*choose(void))(void) {
  count_call();
  return calls > 0 ? seven : 0;
}
static int chosen(void) __attribute__((ifunc("choose")));
int resolved(void) { return chosen(); }

// Both read as pacga x0, x1, x2: one outside every function, and one inside this one.
__asm__(".pushsection .text; .p2align 2; word_outside: .word 0x9ac23020; .popsection");
int data_is_intact(void) {
  uint32_t inside = 0;
  uint32_t outside = 0;
  __asm__ volatile("ldr %w0, 1f; b 2f; 1: .word 0x9ac23020; 2: ldr %w1, word_outside"
                   : "=r"(inside), "=r"(outside));
  return inside == 0x9ac23020 && outside == inside;
}
