// Throws through frames whose CFI has DWARF expressions: a sum, as SVE needs, or any other.
#include <cstdio>
#include <cstring>

namespace {
[[gnu::noinline]] void thrower() { throw 7; }
} // namespace

// Each has a frame of 32 bytes, and calls x0.
extern "C" void through_sum(void (*)());
extern "C" void through_shift(void (*)());
#define FRAME(name, expression)                                                                    \
  __asm__(".text\n.globl " name "\n" name ": .cfi_startproc\n"                                     \
          "stp x29, x30, [sp, #-32]!\n"                                                            \
          ".cfi_escape 0x0f, " expression "\n"                                                     \
          ".cfi_offset x29, -32\n.cfi_offset x30, -24\n"                                           \
          "blr x0\nldp x29, x30, [sp], #32\nret\n.cfi_endproc")
// sp + 48 + -4 * 2 - 8
FRAME("through_sum", "9, 0x8f, 48, 0x09, 0xfc, 0x32, 0x1e, 0x22, 0x38, 0x1c");
// sp + (1 << 5)
FRAME("through_shift", "6, 0x8f, 0, 0x31, 0x35, 0x24, 0x22");

#ifdef __ARM_FEATURE_SVE
#include <arm_sve.h>
namespace {
[[gnu::noinline]] void through_vectors(void (*callee)()) {
  svint32_t vector = svdup_s32(1);
  __asm__ volatile("" : : "r"(&vector) : "memory");
  callee();
  __asm__ volatile("" : : "r"(&vector) : "memory");
}
} // namespace
#else
#define through_vectors through_sum
#endif

int main(int argc, char **argv) {
  void (*volatile through)(void (*)()) = through_vectors;
  if (argc > 1)
    through = strcmp(argv[1], "sum") == 0 ? through_sum : through_shift;
  try {
    through(thrower);
  } catch (int caught) {
    printf("caught %d\n", caught);
  }
}
