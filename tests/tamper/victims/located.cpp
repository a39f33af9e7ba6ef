// Throws through a frame that only its FDE can locate, while the dynamic linker's lists lead to a
// forged FDE. That puts the catching frame in a true copy of the stack.
//
//   located honest|forged
#include "adversary.h"
#include "forged_index.h"

#include <dlfcn.h>

namespace {
constexpr size_t REACH = 512;
alignas(16) char other_stack[1 << 16];
char *const copy = other_stack + sizeof other_stack - REACH;
char *true_sp;
bool forges;
uint64_t located_return;
ForgedIndex forged_index;

[[gnu::always_inline]] inline char *stack_pointer() {
  char *sp = nullptr;
  asm volatile("mov %0, sp" : "=r"(sp));
  return sp;
}

void located();

OWN_FRAME void fail(uint64_t callers_return) {
  located_return = address_of(__builtin_return_address(0));
  memcpy(copy - REACH, true_sp - REACH, 2 * REACH);
  forged_index.write(address_of(located), address_of(copy), callers_return);
  corrupted = forges;
  throw 1;
}

OWN_FRAME void located() {
  asm volatile(".cfi_adjust_cfa_offset 0");
  fail(address_of(__builtin_return_address(0)));
}
} // namespace

// Stands for a write to the lists, whose place differs from one C library to the next.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
extern "C" int _dl_find_object(void *address, dl_find_object *object) {
  static const auto next =
      reinterpret_cast<decltype(&_dl_find_object)>(dlsym(RTLD_NEXT, "_dl_find_object"));
  const int result = next(address, object);
  if (corrupted && address_of(address) == located_return - 1)
    object->dlfo_eh_frame = forged_index.bytes;
  return result;
}

int main(int argc, char **argv) {
  forges = choose(argc, argv, 1, "honest", "forged") == 1;
  true_sp = stack_pointer();
  try {
    located();
  } catch (int) {
    finish(stack_pointer() == true_sp ? "intact\n" : "moved\n");
  }
}
